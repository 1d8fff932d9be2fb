"""Swanson (2024): two equations from 62 countries, tried on Canada's provinces and territories."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import datasets, mean_age, regressions
from stablepop._ledger import inputs
from stablepop._ledger.comparison import (
    Claim,
    Figure,
    cells,
    figures,
    own,
    substitute,
    unpublished,
)
from stablepop._ledger.fitting import fit

KEY, PAPER = "2024", "Swanson 2024"

_INPUTS = ["initial_mean_age", "initial_rate"]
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


def _equations() -> Iterator[Claim]:
    training = inputs.nations(repaired=True).query("group == 'A'")
    validation = inputs.nations().query("group == 'B'")
    yield own(
        "groups",
        "Section 4, Table 3",
        "The countries in the training and the validation group",
        figures("30; 32", str(len(training)), str(len(validation))),
        "The text once has 20 for the first.",
    )
    line = fit(training, "intrinsic_r", _INPUTS, "ols")
    yield substitute(
        "equation-7",
        "Equation 7",
        "r, fitted on group A: intercept, initial mean age, initial rate, adjusted R²",
        [*line.beside("r_from_mean_age"), Figure("0.89", line.adjusted_r2)],
        "Least squares, with r repaired for Japan and Greece. Not recovered.",
    )
    line = fit(training, "stable_mean_age", _INPUTS, "ols")
    yield own(
        "equation-8",
        "Equation 8",
        "Stable mean age, from group A: intercept, initial mean age, initial rate, adjusted R²",
        [*line.beside("stable_mean_age"), Figure("0.80", line.adjusted_r2)],
        "Least squares. Not recovered. A guess: the fit used another 30 countries than group A.",
    )
    estimates = _predict("r_from_mean_age", validation)
    errors = estimates - validation["intrinsic_r"]
    yield own(
        "validation-r",
        "Section 4",
        "Equation 7's errors on group B: mean, standard deviation, largest",
        figures("0.000000185; 0.0053; 0.0144", errors.mean(), errors.std(), errors.abs().max()),
        "Not recovered. On the printed group B the errors spread less than the paper reports.",
    )
    yield own(
        "validation-r-estimates",
        "Section 4",
        "Equation 7's estimates for group B: mean and standard deviation",
        figures("-0.0055989; 0.008655", estimates.mean(), estimates.std()),
        "Not recovered. This too suggests other groups than the printed ones.",
    )
    errors = _predict("stable_mean_age", validation) - validation["stable_mean_age"]
    yield own(
        "validation-age",
        "Section 4",
        "Equation 8's errors on group B: mean, standard deviation, largest",
        figures("0.12; 2.86; 5.67", errors.mean(), errors.std(), errors.abs().max()),
        "Not recovered, though of much the same size.",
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
            "From the two printed columns.",
        )
    reason = "The census counts of 2016 and 2021 are neither printed nor bundled."
    yield unpublished(
        "canada-projections",
        "Tables 1 and 2",
        "Each area's initial rate, r, and mean age at the launch and at stability",
        "13 areas",
        reason,
    )
    yield unpublished(
        "canada-times",
        "Section 5, Figures 1 and 2",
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
        "The sign is reversed: on average the equation is too low.",
    )
    statistics = ["mean", "std", "max", "min"]
    yield own(
        "canada-rates",
        "Section 5",
        "The mean, standard deviation, maximum and minimum of actual and estimated r",
        figures(
            "-0.001321; 0.008198; 0.014527; -0.01836; -0.002014; 0.00854322; 0.015763; -0.017092",
            *actual.agg(statistics),
            *estimated.agg(statistics),
            labels=[
                f"{name} of {kind} r" for kind in ("actual", "estimated") for name in statistics
            ],
        ),
        "From Table 1. Dividing by 13, not 12, gives the standard deviations "
        f"{actual.std(ddof=0):.6f} and {estimated.std(ddof=0):.8f}.",
    )
    yield own(
        "canada-largest-error",
        "Section 5",
        "The area with the largest error in r",
        figures("British Columbia", str(errors.abs().idxmax())),
        "British Columbia has the largest overestimate. Nunavut's underestimate is larger.",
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
        "Seven decline in the end, but two of them do so from the start.",
    )


def _canada_ages(canada: pd.DataFrame) -> Iterator[Claim]:
    ages = canada[["initial_mean_age", "stable_mean_age", "estimated_stable_mean_age"]]
    yield own(
        "canada-mean-ages",
        "Section 5",
        "The average of the initial, the stable and the estimated stable mean ages",
        figures("41; 46.18; 46.36", *ages.mean()),
        "From Table 2. The printed 46.18 is the average of the estimates; 46.36 is not recovered.",
    )
    yield own(
        "nunavut-age",
        "Section 5",
        "The lowest initial mean age, Nunavut's",
        figures("38.63", ages["initial_mean_age"].min()),
        "The tables have the lower figure, and their estimates follow from it.",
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
        "From the inputs of the 2016 paper, projected to 2485, with the 75+ group at 82.5. The "
        f"eigenvalue gives {model.intrinsic_rate:.6f}.",
    )
    yield own(
        "austria-initial-rate",
        "Table 3",
        "Austria's initial rate",
        figures("0.002042", np.log(counted[2005] / counted[2000]) / 5),
        f"Ours is between the two counts. The first projected step gives {growth[2010]:.6f}.",
    )
    yield own(
        "austria-initial-age",
        "Table 3",
        "Austria's initial mean age",
        figures("41.48", mean_age(model.population)),
        f"Ours is for 2005, and 2010 gives {mean_age(projected[2010]):.2f}. Not recovered.",
    )


def _table_3() -> Iterator[Claim]:
    printed, study = inputs.nations(), inputs.study()
    yield substitute(
        "table-3-ages",
        "Table 3",
        "Each country's mean age at the launch and at stability",
        cells(printed["initial_mean_age"], study["initial_mean_age"], 2, "{}, initial")
        + cells(printed["stable_mean_age"], study["stable_mean_age"], 2, "{}, stable"),
        "On UN data for 2000-2005.",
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
        "On UN data. Many rates are near 0, where a small gap is a large percentage.",
    )
    for name, digits in {"Japan": "-0.12752", "Greece": "0.011066"}.items():
        yield substitute(
            f"table-3-{name.lower()}",
            "Table 3",
            f"r for {name}",
            figures(digits, study.loc[name, "intrinsic_rate"]),
            f"On UN data. A guess: it is a misprint of {inputs.REPAIRS[name]}.",
        )
    yield substitute(
        "table-3-twins",
        "Table 3",
        "The initial rates of Uzbekistan and Venezuela, and their r",
        rates(twins),
        "On UN data. The two neighbouring rows print the same rates. A guess: one was copied.",
    )
