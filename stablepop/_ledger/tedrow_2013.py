"""Swanson and Tedrow (2013). What the revised version repeats unchanged is listed only here."""

from collections.abc import Iterator

import numpy as np

from stablepop import countries, datasets, dissimilarity, lotka, regressions
from stablepop._ledger import inputs, projections
from stablepop._ledger.comparison import Claim, Figure, figures, own, substitute, unpublished
from stablepop._ledger.fitting import fit
from stablepop._ledger.inputs import PLACES

KEY, PAPER = "2013", "Swanson and Tedrow 2013"

_TOTALS = {2: "22,745,143", 3: "1,559,337,512", 4: "69,527,413,226,071", 5: "443,199"}


def claims() -> Iterator[Claim]:
    yield from _method()
    yield from projections.tables(
        "st2013_printed_results",
        "2013",
        _TOTALS,
        "They need convention='2013': the 5-9 ratio is from the earlier count, and 75-79 alone "
        "feeds 85+.",
    )
    yield projections.table_6("2013", "2013")
    yield from _paths()
    yield from _counties()
    yield from _table_8()


def _initial_s(place: str) -> float:
    return dissimilarity(inputs.counts(place)[2000], inputs.counts(place)[2010])


def _method() -> Iterator[Claim]:
    n, model = inputs.counts("Alaska")[2010], inputs.model("Alaska", "2013")
    yield own(
        "child-ratios",
        "Section 2, Table 1",
        "Alaska's child ratios count children against adults aged 15-44 and 20-49",
        figures("0.34274; 0.37033", n[0] / n.loc[15:40].sum(), n[5] / n.loc[20:45].sum()),
        "The tables use adults aged 20-34 and 25-39, as the revised version's text says.",
    )
    projected = model.project(2020)[2020]
    mixed = projected.drop(85).sum() + model.ratios[85] * n.loc[75:].sum()
    yield own(
        "alaska-2020",
        "Section 2, Table 1",
        "Alaska's population in 2020",
        figures("807,401", projected.sum()),
        "The 85+ ratio is found from ages 75-79 alone. Applied to all aged 75 and over, it "
        f"gives a total of {mixed:,.0f}.",
    )
    L, m = countries.schedules("Austria", 1985)
    r = lotka.intrinsic_rate(L, m)
    yield substitute(
        "lotka-equation",
        "Section 3 (revised: equation 15)",
        "Lotka's sum is 1 with a factor B and a positive exponent",
        figures("1.000", lotka.lotka_sum(-r, L, m)),
        "For Austria's women of 1985, with B = 1. The line before it in the paper is right: B "
        f"cancels and the exponent is negative, which gives {lotka.lotka_sum(r, L, m):.3f}.",
    )
    counted = datasets.paper_census("Whitman County")
    yield substitute(
        "whitman-2000",
        "Tables 4 and 5 (both versions)",
        "Whitman County's population in 2000",
        figures("20,315", counted[2000].sum()),
        "Beside the census. The printed column is the women only, apart from 85+. As counted, "
        f"the initial S is {dissimilarity(counted[2000], counted[2010]):.5f}.",
    )


def _paths() -> Iterator[Claim]:
    S = {place: inputs.model(place, "2013").stability_index(2470) for place in PLACES}
    yield own(
        "initial-s",
        "Tables 1 to 4 (both versions)",
        "The initial S of Alaska, the United States and Whitman County",
        figures("0.10573; 0.05648; 0.0798", *map(_initial_s, PLACES)),
        "From the printed counts.",
    )
    ends = [S[place][year] for place, year in zip(PLACES, (2470, 2340, 2290), strict=True)]
    yield own(
        "final-s",
        "Tables 2 to 4",
        "S of the three places in 2470, 2340 and 2290",
        figures("0.00000; 0.00002; 0.0000", *ends),
        "The last step of each table.",
    )
    yield own(
        "years-to-stability",
        "Section 4 (both versions)",
        "Years until S is 0 for the three places: to 2470, 2340 and 2290",
        figures(
            "460; 330; 280", *(inputs.model(p, "2013").years_to_stability(5e-5) for p in PLACES)
        ),
        "No threshold is given, so we took the first S that rounds to 0.0000. In the printed years "
        f"S is {ends[0]:.6f}, {ends[1]:.6f} and {ends[2]:.6f}, which fits no one threshold. The "
        "text also gives 2380 for the first two.",
    )
    shapes = {
        place: "rises" if (np.diff([_initial_s(place), *path]) > 0).any() else "only falls"
        for place, path in S.items()
    }
    yield own(
        "alaska-path",
        "Section 4, Figure 1 (both versions)",
        "The path of S for Alaska",
        figures("only falls", shapes["Alaska"]),
        "From the initial S to 2470.",
    )
    yield own(
        "bouncing-paths",
        "Section 4, Figures 4 and 8 (both versions)",
        "S at first rises for the United States and for Whitman County",
        figures("rises; rises", shapes["United States"], shapes["Whitman County"]),
        "Ours falls at every step, under either convention, on the way to the printed final "
        "counts. The cause is not known.",
    )
    us = inputs.counts("United States").sum()
    under_us = projections.projection("Whitman County", "United States", "2013").sum()
    yield own(
        "us-growth",
        "Table 3, section 4",
        "The initial rate and r of the United States, and Whitman County's r under its ratios",
        figures(
            "0.00927; 0.00475; 0.00475",
            np.log(us[2010] / us[2000]) / 10,
            inputs.model("United States", "2013").intrinsic_rate,
            np.log(under_us[2420] / under_us[2410]) / 10,
        ),
        "The same ratios lead to the same growth rate.",
    )


def _counties() -> Iterator[Claim]:
    printed = inputs.counties()
    yield own(
        "county-count",
        "Exhibit 1, Table 7 (both versions)",
        "The number of counties in the regression",
        figures("18", str(len(printed))),
        "San Francisco is in the exhibit but not in the table.",
    )
    yield unpublished(
        "table-7",
        "Table 7 (both versions)",
        "Each county's initial S and years to S = 0.01",
        "17 counties",
        "Their counts by age are public census data, but are neither printed nor bundled.",
    )
    for name, table, remark in (
        ("time-from-s", printed, "the 17 printed counties"),
        (
            "time-from-s-completed",
            inputs.counties(completed=True),
            "the 17 printed and San Francisco",
        ),
    ):
        huber, ols = (fit(table, "years_to_s_0.01", ["initial_s"], way) for way in ("huber", "ols"))
        yield substitute(
            name,
            "Section 5 (both versions)",
            f"Years to S = 0.01 from the initial S, on {len(table)} counties: intercept, slope, R²",
            [*huber.beside("time_from_s"), Figure("0.495", huber.r2)],
            f"Huber's method on {remark}. Least squares gives {ols}.",
        )


def _table_8() -> Iterator[Claim]:
    source = "Table 8 (both versions)"
    whitman = inputs.counts("Whitman County").sum()
    yield own(
        "table-8-initial-s",
        source,
        "The initial S of the three places",
        figures("0.10573; 0.0565; 0.07903", *map(_initial_s, PLACES)),
        "Whitman County's figure matches its initial growth rate, "
        f"{np.log(whitman[2010] / whitman[2000]) / 10:.5f}, and may have been copied from there.",
    )
    estimates = [
        regressions.predict("time_from_s", {"initial_s": S}) for S in (0.10573, 0.0565, 0.07903)
    ]
    yield own(
        "table-8-estimates",
        source,
        "The equation's years to S = 0.01 for the three places",
        figures("123; 52; 71", *estimates),
        "The last two are 28 years short. A guess: their intercept lost a digit, 3.4 for 31.4.",
    )
    yield own(
        "table-8-actual",
        source,
        "The projected years to S = 0.01 for the three places",
        figures("120; 60; 90", *(inputs.model(p, "2013").years_to_stability(0.01) for p in PLACES)),
        "Each is one step short: Table 8 seems to count to the start of the step, not its end.",
    )
