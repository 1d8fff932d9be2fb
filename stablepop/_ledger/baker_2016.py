"""Swanson, Tedrow and Baker (2016). Only Austria's inputs are printed; the rest is on UN data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import convergence, countries, datasets, hamilton_perry, lotka, regressions
from stablepop._ledger import inputs
from stablepop._ledger.comparison import Claim, Figure, cells, figures, own, substitute
from stablepop._ledger.fitting import fit
from stablepop._tables.ages import label_ages
from stablepop.datasets._names import country_name

KEY, PAPER = "2016", "Swanson, Tedrow and Baker 2016"

_UN = "On UN data for 2000-2005, as the paper's counts and rates are not printed."
_COMPONENTS = ["life_expectancy", "migration_index", "tfr"]

_EXHIBIT_2 = (
    "1.018249576; 1.016642709; 1.020556408; 1.02906777; 1.03335; 1.014837; 1.002092; 0.995985503; "
    "0.990791; 0.984383; 0.974218; 0.962904; 0.944201; 0.907564; 0.710457"
)
_EXHIBIT_3 = {  # mean, standard deviation, maximum, minimum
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
_EXHIBIT_4 = {  # the inputs kept; their standardized coefficients; the adjusted R²
    "years_to_0.01": (["initial_s", "migration_index", "tfr"], "0.6175; 0.1263; -0.2246", "0.52"),
    "years_to_0.005": (["initial_s", "migration_index", "tfr"], "0.4787; 0.2815; -0.2296", "0.41"),
    "years_to_0.001": (["initial_s", "migration_index", "tfr"], "0.2297; 0.4895; -0.3338", "0.50"),
    "years_to_0.0005": (["migration_index", "tfr"], "0.4727; -0.4306", "0.51"),
    "years_to_stability": (_COMPONENTS, "0.2376; 0.4286; -0.3327", "0.58"),
}


def claims() -> Iterator[Claim]:
    yield from _austria()
    yield from _exhibit_1()
    yield from _exhibit_3()
    yield from _time_equations()
    yield from _rate_equations()
    yield from _exhibit_5()
    yield from _exhibit_6()
    yield _force_of_convergence()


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
        "Austria's matrix, with 0 in its last cell, gives those aged 75+ in 2010",
        figures("682,846", A[-1, -2] * n[70]),
        f"Table 1 needs the open ratio in that cell too, which gives {A[-1] @ n:,.0f}.",
    )
    yield own(
        "austria-stable",
        "Section 12.4, Figure 1",
        "Austria's years to stability: from 2005 to 2485",
        figures("480", model.years_to_stability()),
        "To the end of the first step with S below 0.000001.",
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
    yield substitute(
        "exhibit-1-jamaica",
        "Exhibit 1",
        "Jamaica's totals in 2001 and 2006",
        beside("Jamaica"),
        "Beside the UN's. The printed totals repeat New Zealand's.",
    )


def _summary(column: str, values: pd.Series) -> list[Figure]:
    labels = [f"{name} of {column}" for name in ("mean", "s.d.", "maximum", "minimum")]
    return figures(_EXHIBIT_3[column], *values.agg(["mean", "std", "max", "min"]), labels=labels)


def _exhibit_3() -> Iterator[Claim]:
    study, nations = inputs.study(), inputs.nations(repaired=True)
    rows = [_summary(column, study[column]) for column in _EXHIBIT_3]
    for name, claim, found, reason in (
        ("means", "The mean of each variable", [row[0] for row in rows], _UN),
        ("time", "Years to stability: mean and standard deviation", rows[-1][:2], _UN),
        (
            "spreads",
            "The standard deviation of each variable",
            [row[1] for row in rows],
            "On UN data. The paper's times include fractions of a step, by a rule that it does "
            "not give.",
        ),
        (
            "extremes",
            "The maximum and minimum of each variable",
            [figure for row in rows for figure in row[2:]],
            "On UN data. An extreme rests on one country, so it depends most on the source.",
        ),
        (
            "rates",
            "The initial rate and r: mean, standard deviation, maximum and minimum",
            _summary("initial_rate", nations["initial_rate"])
            + _summary("intrinsic_rate", nations["intrinsic_r"]),
            "From Table 3 of Swanson (2024), with r repaired for Japan and Greece.",
        ),
    ):
        yield substitute(f"exhibit-3-{name}", "Exhibit 3", claim, found, reason)

    names = ["Singapore", "El Salvador", "Hong Kong", "Guatemala"]
    yield substitute(
        "country-times",
        "Section 12.6, endnote 3",
        "Years to stability for Singapore, El Salvador, Hong Kong and Guatemala",
        figures("890; 225; 740; 250", *study.loc[names, "years_to_stability"]),
        _UN,
    )
    yield substitute(
        "country-components",
        "Section 12.6",
        "Life expectancy, migration index and total fertility of Singapore and El Salvador",
        figures(
            "81.7; 1.287; 0.908; 71.8; 0.869; 2.73",
            *study.loc[names[:2], _COMPONENTS].to_numpy().ravel(),
            labels=[f"{column} of {name}" for name in names[:2] for column in _COMPONENTS],
        ),
        _UN,
    )
    yield substitute(
        "country-deltas",
        "Endnote 3",
        "Keyfitz's Δ for Hong Kong and Guatemala",
        figures("0.399073; 0.05001", *study.loc[names[2:], "keyfitz_delta"]),
        _UN,
    )


def _time_equations() -> Iterator[Claim]:
    study = inputs.study()
    line = fit(study, "years_to_stability", _COMPONENTS)
    miss = regressions.predict("time_from_components", study) - study["years_to_stability"]
    yield substitute(
        "equation-12",
        "Equation 12",
        "Years to stability: intercept, life expectancy, migration index, total fertility",
        line.beside("time_from_components"),
        f"Huber's method on UN data. There the printed line misses by {miss.abs().mean():.0f} "
        "years on average.",
    )
    logged = fit(study.assign(log=np.log(study["years_to_stability"])), "log", _COMPONENTS)
    yield substitute(
        "equation-12-r2",
        "Equation 12, endnote 5",
        "Its R² and adjusted R², and the same for the logarithm of the years",
        figures(
            "0.597; 0.576; 0.61; 0.59", line.r2, line.adjusted_r2, logged.r2, logged.adjusted_r2
        ),
        "Huber's method on UN data.",
    )
    slopes: list[Figure] = []
    explained: list[Figure] = []
    for time, (kept, printed, r2) in _EXHIBIT_4.items():
        line = fit(study, time, kept, standardized=True)
        slopes += figures(printed, *line.line[kept], labels=[f"{x} for {time}" for x in kept])
        explained.append(Figure(r2, line.adjusted_r2, time))
    yield substitute(
        "exhibit-4",
        "Exhibit 4",
        "The standardized coefficients at five thresholds",
        slopes,
        "Huber's method on UN data, with the inputs that the paper kept.",
    )
    yield substitute(
        "exhibit-4-r2",
        "Exhibit 4",
        "The adjusted R² at five thresholds",
        explained,
        "Huber's method on UN data, with the inputs that the paper kept.",
    )
    in_exhibit = map(float, _EXHIBIT_4["years_to_stability"][1].split("; "))
    yield own(
        "exhibit-4-in-text",
        "Section 12.9, Exhibit 4",
        "The last column as the discussion quotes it: life expectancy, migration, fertility",
        figures("0.2325; 0.3884; -0.4010", *in_exhibit),
        "Beside the exhibit itself, with which section 12.6 agrees.",
    )


def _rate_equations() -> Iterator[Claim]:
    line = fit(inputs.nations(repaired=True), "intrinsic_r", ["initial_rate"])
    intercept, slope = line.beside("r_from_initial_rate_countries")
    how = "Huber's method on Table 3 of Swanson (2024), with r repaired for Japan and Greece."
    yield substitute(
        "equation-14-slope",
        "Equation 14",
        "r from the initial rate: the slope",
        [slope],
        f"{how} A guess: it is a misprint of 1.178.",
    )
    yield substitute(
        "equation-14-rest",
        "Equation 14",
        "r from the initial rate: the intercept and R²",
        [intercept, Figure("0.881", line.r2)],
        how,
    )
    study, causes = inputs.study(), ["initial_rate", *_COMPONENTS]
    line = fit(study, "intrinsic_rate", causes)
    yield substitute(
        "equation-15",
        "Equation 15",
        "r from the initial rate and the components of change: intercept and slopes",
        line.beside("r_from_components"),
        "Huber's method on UN data.",
    )
    yield substitute(
        "equation-15-standardized",
        "Section 12.7",
        "Its standardized slopes: initial rate, life expectancy, migration index, total fertility",
        figures(
            "0.2366; 0.1088; 0.4805; 0.7345",
            *fit(study, "intrinsic_rate", causes, standardized=True).line[causes],
        ),
        "Huber's method on UN data.",
    )
    with_s = fit(study, "intrinsic_rate", ["initial_rate", "initial_s", "migration_index", "tfr"])
    yield substitute(
        "equation-15-r2",
        "Equation 15, endnote 7",
        "Its R² and adjusted R², and the latter with the initial S in place of life expectancy",
        figures("0.952; 0.948; 0.948", line.r2, line.adjusted_r2, with_s.adjusted_r2),
        "Huber's method on UN data.",
    )


def _centre_and_spread(values: pd.Series) -> list[float]:
    return [values.mean(), values.median(), values.std(), values.std() / values.mean()]


_STATISTICS = "mean, median, standard deviation, coefficient of variation"


def _exhibit_5() -> Iterator[Claim]:
    years = inputs.study()["years_to_stability"]
    tenfold = 5 * np.log(10) / np.log(inputs.study()["damping_ratio"])
    yield substitute(
        "exhibit-5-projected",
        "Exhibit 5",
        f"Steps to stability by projection: {_STATISTICS}",
        figures("97.85; 92.50; 27.97; 0.29", *_centre_and_spread(years / 5)),
        "On UN data. The exhibit's note says that the years were divided by 5.",
    )
    yield substitute(
        "exhibit-5-analytic",
        "Exhibit 5, equations 16 to 18",
        f"Years from the damping ratio, 5 ln 10 / ln ρ: {_STATISTICS}",
        figures("102.84; 93.69; 33.09; 0.32", *_centre_and_spread(tenfold)),
        "On UN data. This is the time in which a wave shrinks tenfold.",
    )
    yield substitute(
        "exhibit-5-correlation",
        "Section 12.8",
        "The correlation of the two times",
        figures("0.96", years.corr(tenfold)),
        "On UN data. A correlation does not depend on the units.",
    )
    apart, mixed = (100 * (time / tenfold - 1).abs() for time in (years, years / 5))
    yield substitute(
        "exhibit-5-agreement",
        "Exhibit 5",
        "The two times agree: mean and median absolute difference, in percent",
        figures("6.99; 5.91", apart.mean(), apart.median()),
        f"On UN data, with both in years. Steps beside years give {mixed.mean():.2f} and "
        f"{mixed.median():.2f}, so the exhibit seems to compare those.",
    )


def _exhibit_6() -> Iterator[Claim]:
    study = inputs.study()
    yield substitute(
        "exhibit-6-projected",
        "Exhibit 6",
        f"r by projection: {_STATISTICS}",
        figures(
            "-0.0050; -0.0047; 0.0106; -2.12",
            *_centre_and_spread(inputs.nations(repaired=True)["intrinsic_r"]),
        ),
        "From Table 3 of Swanson (2024), with r repaired for Japan and Greece.",
    )
    yield substitute(
        "exhibit-6-analytic",
        "Exhibit 6",
        f"r by the analytic approach: {_STATISTICS}",
        figures("-0.0047; -0.0045; 0.0105; -2.23", *_centre_and_spread(study["intrinsic_rate"])),
        "On UN data, from the dominant eigenvalue.",
    )
    census, projected = datasets.census(list(study.index), open_age=75), {}
    for name, years in study["years_to_stability"].items():
        row = countries.fertility_row(name, (2000, 2005))
        model = hamilton_perry(census.loc[name], years=(2000, 2005), fertility=row)
        before, after = model.project(2005 + int(years)).sum().iloc[-2:]
        projected[name] = np.log(after / before) / 5
    apart = 100 * (pd.Series(projected) / study["intrinsic_rate"] - 1).abs()
    yield substitute(
        "exhibit-6-agreement",
        "Exhibit 6",
        "The two rates agree: mean and median absolute difference, in percent",
        figures("8.67; 4.49", apart.mean(), apart.median()),
        "On UN data they agree far better than printed. The paper's analytic r averages growth "
        "since the launch, where ours is the eigenvalue's.",
    )


def _force_of_convergence() -> Claim:
    exact, approximate = [], []
    for name in datasets.countries().query("has_death_rates").index:
        L, m = countries.schedules(name, 1970)
        exact.append(convergence.force_of_convergence(lotka.leslie(L, m, L)))
        approximate.append(convergence.approximate_force(L, m))
    return substitute(
        "force-of-convergence",
        "Equations 19 and 20",
        "R² between the force of convergence and its approximation, quoted from Kim and Schoen",
        figures("0.98", np.corrcoef(exact, approximate)[0, 1] ** 2),
        f"On {len(exact)} UN female populations of 1970, in place of their 177.",
    )
