"""Swanson (2024): two equations from 62 countries, tried on Canada's provinces and territories."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import datasets, mean_age, regressions
from stablepop._ledger import inputs
from stablepop._ledger.baker_2016.populations import EXHIBIT_3
from stablepop._ledger.comparison import (
    OUR_COPY,
    REPEATED,
    Claim,
    Figure,
    cells,
    figures,
    own,
    repaired,
    substitute,
    unpublished,
)
from stablepop._ledger.fitting import fit

KEY, PAPER = "2024", "Swanson 2024"

_INPUTS = ["initial_mean_age", "initial_rate"]
_OTHER_GROUPS = (
    "A guess: the groups in our machine-converted copy of Table 3 are not those of the analysis."
)
_TABLE_1_ERRORS = (
    "0.000739; 0.004198; -0.002201; -0.001457; 0.001542; -0.000977; 0.000335; -0.005793; "
    "0.001140; -0.001700; -0.002693; -0.003382; 0.001236"
)
_TABLE_2_ERRORS = (
    "-2.85; -4.85; 0.97; 0.44; -0.56; -0.70; -1.01; 6.03; -1.73; -0.37; 0.73; 2.15; -1.70"
)


def claims() -> Iterator[Claim]:
    canada = datasets.paper_table("s2024_canada").set_index("area")
    canada = canada.rename(columns={"initial_r": "initial_rate"})
    yield from _equations()
    yield from _canada_tables(canada)
    yield from _canada_rates(canada)
    yield from _canada_ages(canada)
    yield from _austria()
    yield from _table_3()


def _predict(equation: str, table: pd.DataFrame) -> pd.Series:
    return pd.Series(regressions.predict(equation, table))


def _not_recovered(result: str) -> str:
    last = fit(inputs.nations().tail(30), result, _INPUTS, "ols")
    return (
        "Least squares, as the paper names a basic regression procedure. We could not recover it, "
        "by Huber's method either, though as printed it gives the Canadian estimates. "
        f"{_OTHER_GROUPS} The choice of countries matters: the table's last 30, the nearest of "
        f"several sets that we tried, give {last}."
    )


def _equations() -> Iterator[Claim]:
    training = inputs.nations(repaired=True).query("group == 'A'")
    validation = inputs.nations().query("group == 'B'")
    yield own(
        "groups",
        "Section 4, Table 3",
        "The countries in the training and the validation group",
        figures("30; 32", str(len(training)), str(len(validation))),
        f"The text once has 20 for the first. {OUR_COPY}",
    )
    line = fit(training, "intrinsic_r", _INPUTS, "ols")
    yield repaired(
        "equation-7",
        "Equation 7",
        "r, fitted on group A: intercept, initial mean age, initial rate, adjusted R²",
        [*line.beside("r_from_mean_age"), Figure("0.89", line.adjusted_r2)],
        f"{_not_recovered('intrinsic_r')} Group A has our guesses at r for Japan and Greece, and "
        "differs without them too.",
    )
    line = fit(training, "stable_mean_age", _INPUTS, "ols")
    yield own(
        "equation-8",
        "Equation 8",
        "Stable mean age, from group A: intercept, initial mean age, initial rate, adjusted R²",
        [*line.beside("stable_mean_age"), Figure("0.80", line.adjusted_r2)],
        _not_recovered("stable_mean_age"),
    )
    estimates = _predict("r_from_mean_age", validation)
    errors = estimates - validation["intrinsic_r"]
    yield own(
        "validation-r",
        "Section 4",
        "Equation 7's errors on group B: mean, standard deviation, largest",
        figures("0.000000185; 0.0053; 0.0144", errors.mean(), errors.std(), errors.abs().max()),
        "We could not recover these. On the printed group B the mean is near 0 too, and the errors "
        f"spread less than the paper reports. {_OTHER_GROUPS}",
    )
    yield own(
        "validation-r-estimates",
        "Section 4",
        "Equation 7's estimates for group B: mean and standard deviation",
        figures("-0.0055989; 0.008655", estimates.mean(), estimates.std()),
        f"We could not recover these. {_OTHER_GROUPS}",
    )
    errors = _predict("stable_mean_age", validation) - validation["stable_mean_age"]
    yield own(
        "validation-age",
        "Section 4",
        "Equation 8's errors on group B: size of the mean, standard deviation, largest",
        figures("0.12; 2.86; 5.67", abs(errors.mean()), errors.std(), errors.abs().max()),
        "We could not recover these, but they are of much the same size. The paper does not give "
        "the direction here, so we compare sizes. "
        f"With signs kept, the largest of estimated minus actual is {errors.max():.2f}. "
        f"{_OTHER_GROUPS}",
    )


def _canada_tables(canada: pd.DataFrame) -> Iterator[Claim]:
    for number, equation, column, decimals, errors in (
        (1, "r_from_mean_age", "intrinsic_r", 6, _TABLE_1_ERRORS),
        (2, "stable_mean_age", "stable_mean_age", 2, _TABLE_2_ERRORS),
    ):
        estimated = canada[f"estimated_{column}"]
        yield own(
            f"table-{number}-estimates",
            f"Table {number}",
            f"Equation {number + 6}'s estimates for Canada's provinces and territories",
            cells(estimated, _predict(equation, canada), decimals, "{}"),
            "The printed equation, applied to the printed, rounded inputs.",
        )
        yield own(
            f"table-{number}-errors",
            f"Table {number}",
            "Estimated minus actual",
            figures(errors, *(estimated - canada[column]), labels=canada.index),
            "From the two printed columns." + (f" {OUR_COPY}" if number == 2 else ""),
        )
    reason = (
        "The census counts are public, and the author offers his workbooks. Neither is bundled."
    )
    yield unpublished(
        "canada-projections",
        "Tables 1 and 2",
        "Each area's initial rate, r, and mean age at the launch and at stability",
        "13 areas",
        reason,
    )
    yield unpublished(
        "canada-times",
        "Section 5",
        "Years to stability in Canada: mean, least and most; and the mean to S = 0.0003",
        "506; 470; 550; 240",
        reason,
    )


def _canada_rates(canada: pd.DataFrame) -> Iterator[Claim]:
    actual, estimated = canada["intrinsic_r"], canada["estimated_intrinsic_r"]
    errors = estimated - actual
    yield own(
        "canada-mean-error",
        "Section 5",
        "The mean of estimated minus actual r",
        figures("0.000693", errors.mean()),
        "The size agrees but not the sign: by Table 1 the equation is a little low on average. "
        "Either way the error is small. The text also says in words that it is a little high. "
        f"{REPEATED}",
    )
    statistics = ["mean", "s.d.", "maximum", "minimum"]
    yield own(
        "canada-rates",
        "Section 5",
        "The mean, standard deviation, maximum and minimum of actual and estimated r",
        figures(
            "-0.001321; 0.008198; 0.014527; -0.01836; -0.002014; 0.00854322; 0.015763; -0.017092",
            *(x for r in (actual, estimated) for x in (r.mean(), r.std(ddof=0), r.max(), r.min())),
            labels=[
                f"{name} of {kind} r" for kind in ("actual", "estimated") for name in statistics
            ],
        ),
        "From Table 1, as rounded. The standard deviations divide by 13, not 12: we tried both.",
    )
    yield own(
        "canada-largest-error",
        "Section 5",
        "The area with the largest difference between estimated and actual r",
        figures("British Columbia", str(errors.idxmax())),
        "With signs kept, as in Table 1's column of differences. The text also takes it as the "
        f"worst case, but by size that is {errors.abs().idxmax()}'s {errors.min():.6f}, which "
        f"leaves a population {-np.expm1(25 * errors.min()):.0%} too low after 25 years.",
    )
    drift = 100 * np.expm1(np.outer(errors[["British Columbia", "Nova Scotia"]], [25, 50]))
    yield own(
        "canada-drift",
        "Section 5",
        "The percent error after 25 and 50 years, for British Columbia and for Nova Scotia",
        figures("11; 23; 0.84; 1.69", *drift.ravel()),
        "Exponential growth at the estimated and at the actual r.",
    )
    growing = canada["initial_rate"] > 0
    yield own(
        "canada-signs",
        "Section 5",
        "Areas that keep growing, and areas that turn from growth to decline",
        figures("6; 7", str(sum(growing & (actual > 0))), str(sum(growing & (actual < 0)))),
        "Seven decline in the end, as the text says. By Table 1 and the same paragraph, two of "
        "those decline from the start.",
    )


def _canada_ages(canada: pd.DataFrame) -> Iterator[Claim]:
    ages = canada[["initial_mean_age", "stable_mean_age", "estimated_stable_mean_age"]]
    yield own(
        "canada-mean-ages",
        "Section 5",
        "The average of the initial, the stable and the estimated stable mean ages",
        figures("41; 46.18; 46.36", *ages.mean()),
        "From Table 2, where 46.18 is the average of the estimates, slightly below the actual as "
        f"the text says. We could not recover 46.36. {OUR_COPY}",
    )
    yield own(
        "nunavut-age",
        "Section 5",
        "The lowest initial mean age, Nunavut's",
        figures("38.63", ages["initial_mean_age"].min()),
        f"The tables have the lower figure, and their estimates follow from it. {OUR_COPY}",
    )


def _austria() -> Iterator[Claim]:
    model, counted = inputs.austria(), inputs.counts("Austria").sum()
    projected = model.project(2005 + model.years_to_stability())
    growth = np.log(projected.sum()).diff() / 5
    yield own(
        "austria-stable",
        "Table 3",
        "Austria's r and mean age at stability",
        figures("-0.004820; 45.84", growth.iloc[-1], mean_age(projected.iloc[:, -1])),
        "From the inputs of the 2016 paper, projected to 2485. The paper does not say at what age "
        "it puts the 75+ group: 82.5 is the one that matches. The eigenvalue gives "
        f"{model.intrinsic_rate:.6f}.",
    )
    yield own(
        "austria-initial-rate",
        "Table 3",
        "Austria's initial rate",
        figures("0.002042", growth[2010]),
        "The growth in the first projected step. The paper gives no formula, and we tried two: "
        f"between the counts it is {np.log(counted[2005] / counted[2000]) / 5:.6f}.",
    )
    yield own(
        "austria-initial-age",
        "Table 3",
        "Austria's initial mean age",
        figures("41.48", mean_age(model.population)),
        "The paper gives no formula. Ours is for 2005, with the 75+ group at 82.5, and 2010 gives "
        f"{mean_age(projected[2010]):.2f}.",
    )


def _table_3() -> Iterator[Claim]:
    printed, study = inputs.nations(), inputs.study()
    yield substitute(
        "table-3-ages",
        "Table 3",
        "Each country's mean age at the launch and at stability",
        cells(printed["initial_mean_age"], study["initial_mean_age"], 2, "{}, initial")
        + cells(printed["stable_mean_age"], study["stable_mean_age"], 2, "{}, stable"),
        inputs.UN,
    )

    def rates(names: list[str]) -> list[Figure]:
        rows = printed.loc[names]
        initial = cells(rows["initial_rate"], study["initial_rate"], 6, "{}, initial rate")
        return initial + cells(rows["intrinsic_r"], study["intrinsic_rate"], 6, "{}, r")

    twins = ["Uzbekistan", "Venezuela"]
    yield substitute(
        "table-3-rates",
        "Table 3",
        "The initial rate and r of each country, but for the four below",
        rates(list(printed.index.drop([*inputs.REPAIRS, *twins]))),
        f"{inputs.UN} Many rates are near 0, where a small gap is a large percentage.",
    )
    japan, greece = study.loc[["Japan", "Greece"], "intrinsic_rate"]
    yield own(
        "table-3-japan",
        "Table 3",
        "r for Japan, beside the lowest r of any of the 62 countries",
        figures("-0.12752", float(EXHIBIT_3["intrinsic_rate"].split("; ")[-1])),
        "The computed figure is a bound, not Japan's r: the minimum in Exhibit 3 of 2016, for the "
        f"same data, which is Montenegro's here. For Japan, UN data give {japan:.5f}. A "
        f"guess: it is {inputs.REPAIRS['Japan']} with a zero lost. {OUR_COPY}",
    )
    yield substitute(
        "table-3-greece",
        "Table 3",
        "r for Greece",
        figures("0.011066", greece),
        f"{inputs.UN} A guess: it is {inputs.REPAIRS['Greece']} with the sign lost, as every other "
        "country in the table with so old a stable population shrinks. Exhibit 6 of 2016 fits "
        f"that guess better, and Exhibit 3 the printed sign. {OUR_COPY}",
    )
    yield substitute(
        "table-3-twins",
        "Table 3",
        "The initial rates of Uzbekistan and Venezuela, and their r",
        rates(twins),
        f"{inputs.UN} The two neighbouring rows have the same rates. A guess: one row's are "
        f"repeated. {OUR_COPY}",
    )
