"""Swanson and Tedrow (2013). What the revised version repeats unchanged is listed only here."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from stablepop import countries, datasets, dissimilarity, lotka, regressions
from stablepop._ledger import inputs, projections
from stablepop._ledger.comparison import (
    REPEATED,
    Claim,
    figures,
    independent,
    own,
    substitute,
    unpublished,
)
from stablepop._ledger.fitting import nearer_fit
from stablepop._ledger.inputs import PLACES

KEY, PAPER = "2013", "Swanson and Tedrow 2013"

_REVISED_SECTION_4 = "revised: the second section III"
_CONVENTIONS = ("2013", "standard")
_TOTALS = {2: "22,745,143", 3: "1,559,337,512", 4: "69,527,413,226,071", 5: "443,199"}


def claims() -> Iterator[Claim]:
    yield from _method()
    yield from projections.tables(
        "st2013_printed_results",
        "2013",
        _TOTALS,
        "By convention='2013', which we worked out from the tables: the 5-9 ratio is from the "
        "earlier count, and 75-79 alone feeds 85+.",
    )
    yield projections.table_6("2013", "2013")
    yield from _paths()
    yield from _counties()
    yield from _table_8()


def _initial_s(place: str) -> float:
    return dissimilarity(inputs.counts(place)[2000], inputs.counts(place)[2010])


def _shape(place: str) -> str:
    paths = [inputs.model(place, convention).stability_index(2470) for convention in _CONVENTIONS]
    rises = any((np.diff([_initial_s(place), *path]) > 0).any() for path in paths)
    return "rises" if rises else "only falls"


def _listed(years: list[int]) -> str:
    return ", ".join(map(str, years))


def _method() -> Iterator[Claim]:
    n, model = inputs.counts("Alaska")[2010], inputs.model("Alaska", "2013")
    yield own(
        "child-ratios",
        "Section 2, Table 1",
        "Alaska's child ratios, with the adults that the text names: 15-44 and 20-49",
        figures("0.34274; 0.37033", n[0] / n.loc[15:40].sum(), n[5] / n.loc[20:45].sum()),
        "The text allows that other ages could be used. The tables use 20-34 and 25-39 throughout, "
        "and the revised version's text names those. Only the description is affected.",
    )
    projected = model.project(2020)[2020]
    by_text = projected.drop(85).sum() + model.ratios[85] * n.loc[75:].sum()
    yield own(
        "alaska-2020",
        "Section 2, Table 1",
        "Alaska's population in 2020",
        figures("807,401", by_text),
        "Table 1's ratios, with that of 85+ applied to all aged 75 and over, as in the text's "
        "formula. That ratio is found from ages 75-79 alone, and Tables 2 to 5 apply it to them "
        f"alone, which gives {projected.sum():,.0f}. The revised version pools the ages in both "
        "places.",
    )
    L, m = countries.schedules("Austria", 1985)
    r = lotka.intrinsic_rate(L, m)
    yield independent(
        "lotka-equation",
        "Section 3 (revised: equation 15)",
        "Lotka's sum in the last line of the derivation, with a factor B and a positive exponent",
        figures("1.000", lotka.lotka_sum(-r, L, m)),
        "The paper has only the formula. The example is ours: UN data for Austria's women of 1985, "
        "with B = 1. By the paper's own line before it, B cancels and the exponent is negative, "
        f"which gives {lotka.lotka_sum(r, L, m):.3f}. No result uses this line. Both versions have "
        f"it. {REPEATED}",
    )
    counted = datasets.paper_census("Whitman County")
    yield independent(
        "whitman-2000",
        "Tables 4 and 5 (both versions)",
        "Whitman County's population in 2000",
        figures("20,315", counted[2000].sum()),
        "Beside the census. The printed column matches its women, apart from 85+. As counted, the "
        f"initial S is {dissimilarity(counted[2000], counted[2010]):.5f}. The test of ergodicity "
        "starts from 2010, and is not affected.",
    )


def _paths() -> Iterator[Claim]:
    S = {place: inputs.model(place, "2013").stability_index(2470) for place in PLACES}
    yield own(
        "initial-s",
        "Tables 1 to 4 (revised: in the text)",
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
    thresholds = dict(zip(PLACES, (5e-6, 2.5e-5, 2.5e-5), strict=True))
    years, revised = (
        [inputs.model(place, convention).years_to_stability(x) for place, x in thresholds.items()]
        for convention in _CONVENTIONS
    )
    yield own(
        "years-to-stability",
        "Section 4, Tables 2 to 4",
        "Years until S is 0 for the three places: to 2470, 2340 and 2290",
        figures("460; 330; 280", *years),
        "The paper gives no threshold. These are the first years in which the tables show 0: "
        "Alaska's S as 0.00000, and the others' sum of differences, 2S, as 0.0000. We tried "
        "several rules to find these, so the match is weak evidence of the authors' own. The text "
        "also gives 2380 for the first two. The revised version keeps these years, and its "
        f"convention gives {_listed(revised)}.",
    )
    yield own(
        "alaska-path",
        f"Section 4 ({_REVISED_SECTION_4}), Figure 1",
        "The path of S for Alaska",
        figures("only falls", _shape("Alaska")),
        "From the initial S to 2470, under each version's convention.",
    )
    yield own(
        "bouncing-paths",
        f"Section 4 ({_REVISED_SECTION_4}), Figures 4 and 8",
        "S at first rises for the United States and for Whitman County",
        figures("rises; rises", _shape("United States"), _shape("Whitman County")),
        "Ours falls unevenly but at every step, under each version's convention, on the way to the "
        "printed final counts. Our copies have the text but not the figures, so we cannot see what "
        "was drawn.",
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
    p = {n: stats.f.sf(0.495 / (1 - 0.495) * (n - 2), 1, n - 2) for n in (17, 18)}
    yield own(
        "county-count",
        "Exhibit 1, Table 7 (both versions)",
        "The regression's counties: those that Exhibit 1 names, beside the rows of Table 7",
        figures("18", str(len(printed))),
        "The regression seems to have had all 18: its R² then gives the printed p of the slope, "
        f"{p[18]:.4f}, and with 17 it gives {p[17]:.4f}. San Francisco's row is absent from both "
        f"versions, and from the revised Table 10. {REPEATED}",
    )
    yield unpublished(
        "table-7",
        "Table 7 (both versions)",
        "Each county's initial S and years to S = 0.01",
        "17 counties",
        "Their counts by age are public census data, but are neither printed nor bundled.",
    )
    for name, table, remark in (
        ("time-from-s", printed, "On the 17 printed counties, where the authors had 18."),
        (
            "time-from-s-completed",
            inputs.counties(completed=True),
            "On the 17 printed counties and San Francisco, whose figures are ours.",
        ),
    ):
        found, how = nearer_fit(table, "years_to_s_0.01", "time_from_s", "0.495")
        yield substitute(
            name,
            "Section 5 (revised: section IV)",
            f"Years to S = 0.01 from the initial S, on {len(table)} counties: intercept, slope, R²",
            found,
            f"{remark} {how}",
        )


def _table_8() -> Iterator[Claim]:
    source = "Table 8 (both versions)"
    whitman = inputs.counts("Whitman County").sum()
    yield own(
        "table-8-initial-s",
        source,
        "The initial S of the three places",
        figures("0.10573; 0.0565; 0.07903", *map(_initial_s, PLACES)),
        "Table 4 agrees with ours. A guess: Whitman County's figure is its initial growth rate, "
        f"which is {np.log(whitman[2010] / whitman[2000]) / 10:.5f}.",
    )
    estimates = [
        regressions.predict("time_from_s", {"initial_s": S}) for S in (0.10573, 0.0565, 0.07903)
    ]
    yield own(
        "table-8-estimates",
        source,
        "The equation's years to S = 0.01 for the three places",
        figures("123; 52; 71", *estimates),
        "From the printed equation and the table's S. A guess: the last two had an intercept of "
        "about 3.4 for 31.42. The table's differences follow from its estimates.",
    )
    ends, revised = (
        [inputs.model(place, convention).years_to_stability(0.01) for place in PLACES]
        for convention in _CONVENTIONS
    )
    yield own(
        "table-8-actual",
        "Table 8",
        "The projected years to S = 0.01 for the three places",
        figures("120; 60; 90", *(years - 10 for years in ends)),
        "To the start of the first step with S below 0.01. The paper does not say which end of "
        f"the step counts, and we tried both: its end, as elsewhere, gives {_listed(ends)}. The "
        f"revised version keeps this table; its convention gives {_listed(revised)} to the end.",
    )
