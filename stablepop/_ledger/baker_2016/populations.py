"""Austria's projection, and the figures that describe the 62 countries."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import datasets
from stablepop._ledger import inputs
from stablepop._ledger.comparison import (
    OUR_COPY,
    Claim,
    Figure,
    cells,
    figures,
    independent,
    own,
    repaired,
    substitute,
)
from stablepop._ledger.inputs import COMPONENTS, REPAIRED, UN
from stablepop._tables.ages import label_ages
from stablepop.datasets._names import country_name

_EXHIBIT_2 = (
    "1.018249576; 1.016642709; 1.020556408; 1.02906777; 1.03335; 1.014837; 1.002092; 0.995985503; "
    "0.990791; 0.984383; 0.974218; 0.962904; 0.944201; 0.907564; 0.710457"
)
EXHIBIT_3 = {  # mean, standard deviation, maximum, minimum
    "initial_s": "0.04506; 0.01545; 0.08378; 0.01919",
    "life_expectancy": "75.04; 4.80; 81.90; 63.90",
    "migration_index": "1.00; 0.06; 1.29; 0.84",
    "tfr": "1.7804; 0.6430; 4.2298; 0.9078",
    "initial_rate": "0.00419; 0.00840; 0.02569; -0.01114",
    "intrinsic_rate": "-0.00468; 0.01078; 0.01995; -0.02518",
    "years_to_0.01": "75.83; 35.53; 162.66; 22.84",
    "years_to_0.005": "102.82; 31.20; 216.06; 45.27",
    "years_to_0.001": "173.05; 48.55; 340.00; 91.76",
    "years_to_0.0005": "204.24; 56.76; 395.00; 103.48",
    "years_to_stability": "489.92; 140.91; 890.00; 225.00",
}


def claims() -> Iterator[Claim]:
    yield from _austria()
    yield from _exhibit_1()
    yield from _exhibit_3()


def _austria() -> Iterator[Claim]:
    model, printed = inputs.austria(), datasets.paper_table("stb2016_austria").set_index("age")
    projected = label_ages(model.project(2010)[2010])
    yield own(
        "table-1",
        "Table 1",
        "Austria's ratios, and its population by age in 2010",
        cells(printed["printed_ccr"], label_ages(model.ratios), 5, "ratio at {}")
        + cells(printed["printed_2010"], projected, 0, "ages {}")
        + figures("8,268,696", projected.sum(), labels=["total"]),
        "From the printed counts and fertility.",
    )
    A = model.matrix.to_numpy()
    yield own(
        "exhibit-2",
        "Exhibit 2",
        "The ratios in Austria's matrix",
        figures(_EXHIBIT_2, *np.diag(A, k=-1), labels=[f"ratio at {x}" for x in printed.index[1:]]),
        "The first row is the fertility of Table 1.",
    )
    n = model.population
    yield own(
        "exhibit-2-corner",
        "Exhibit 2, Table 1",
        "Austrians aged 75+ in 2010, from the matrix as displayed, with 0 in its last cell",
        figures("682,846", A[-1, -2] * n[70]),
        "Equation 4 implies the open ratio in that cell too, which gives Table 1's "
        f"{A[-1] @ n:,.0f}. Austria's results in Swanson (2024) agree with that, so only the "
        f"display seems affected. {OUR_COPY}",
    )
    yield own(
        "austria-stable",
        "Section 12.4, Figure 1",
        "Austria's years to stability: from 2005 to 2485",
        figures("480", model.years_to_stability()),
        "The paper's rule is S = 0.000000. We tried two readings. S below 0.000001, the threshold "
        f"of Swanson (2024), is shown. Rounding gives {model.years_to_stability(5e-7)}.",
    )


def _exhibit_1() -> Iterator[Claim]:
    printed = datasets.paper_table("stb2016_countries").set_index("country")
    spellings = {"Bosnia-Herzgovia": "BIH", "Macedonia/Former Yugoslavia": "MKD"}
    printed = printed.rename(index=spellings).rename(index=country_name)
    totals = datasets.census(list(printed.index)).groupby(level="area").sum()

    def beside(name: str) -> list[Figure]:
        first, *counts = printed.loc[name, ["first_year", "total_first", "total_five_years_later"]]
        return [
            Figure(
                f"{count:,}", np.interp(year, totals.columns, totals.loc[name]), f"{name} {year}"
            )
            for year, count in zip((first, first + 5), counts, strict=True)
        ]

    yield substitute(
        "exhibit-1",
        "Exhibit 1",
        "Two totals for each country but Jamaica",
        [figure for name in printed.index.drop("Jamaica") for figure in beside(name)],
        "The paper has the US Census Bureau's estimates, and we have the UN's.",
    )
    yield independent(
        "exhibit-1-jamaica",
        "Exhibit 1",
        "Jamaica's totals in 2001 and 2006",
        beside("Jamaica"),
        "Beside the UN's. Both totals equal New Zealand's in the same exhibit. A guess: that row "
        "was repeated in the list alone, as the two countries have different results in Swanson "
        f"(2024). {OUR_COPY}",
    )


def _summary(column: str, values: pd.Series) -> list[Figure]:
    labels = [f"{name} of {column}" for name in ("mean", "s.d.", "maximum", "minimum")]
    return figures(EXHIBIT_3[column], *values.agg(["mean", "std", "max", "min"]), labels=labels)


def _exhibit_3() -> Iterator[Claim]:
    study, nations = inputs.study(), inputs.nations(repaired=True)
    rows = [_summary(column, study[column]) for column in EXHIBIT_3]
    for name, claim, found, reason in (
        ("means", "The mean of each variable", [row[0] for row in rows], UN),
        ("time", "Years to stability: mean and standard deviation", rows[-1][:2], UN),
        (
            "spreads",
            "The standard deviation of each variable",
            [row[1] for row in rows],
            f"{UN} Our times are whole steps, and the paper's include fractions of one.",
        ),
        (
            "extremes",
            "The maximum and minimum of each variable",
            [figure for row in rows for figure in row[2:]],
            f"{UN} An extreme rests on one country, so it depends most on the source.",
        ),
    ):
        yield substitute(f"exhibit-3-{name}", "Exhibit 3", claim, found, reason)

    totals = datasets.paper_table("stb2016_countries")
    between = np.log(totals["total_five_years_later"] / totals["total_first"]) / 5
    yield repaired(
        "exhibit-3-rates",
        "Exhibit 3",
        "The initial rate and r: mean, standard deviation, maximum and minimum",
        _summary("initial_rate", nations["initial_rate"])
        + _summary("intrinsic_rate", nations["intrinsic_r"]),
        f"From {REPAIRED}. Its initial rates have the printed extremes. We take them for the first "
        "projected step's, as Austria's is. The growth between Exhibit 1's totals has other "
        f"extremes: {between.max():.5f} and {between.min():.5f}.",
    )

    names = ["Singapore", "El Salvador", "Hong Kong", "Guatemala"]
    yield substitute(
        "country-times",
        "Section 12.6, endnote 3",
        "Years to stability for Singapore, El Salvador, Hong Kong and Guatemala",
        figures("890; 225; 740; 250", *study.loc[names, "years_to_stability"]),
        UN,
    )
    yield substitute(
        "country-components",
        "Section 12.6",
        "Life expectancy, migration index and total fertility of Singapore and El Salvador",
        figures(
            "81.7; 1.287; 0.908; 71.8; 0.869; 2.73",
            *study.loc[names[:2], COMPONENTS].to_numpy().ravel(),
            labels=[f"{column} of {name}" for name in names[:2] for column in COMPONENTS],
        ),
        UN,
    )
    yield substitute(
        "country-deltas",
        "Endnote 3",
        "Keyfitz's Δ for Hong Kong and Guatemala",
        figures("0.399073; 0.05001", *study.loc[names[2:], "keyfitz_delta"]),
        UN,
    )
