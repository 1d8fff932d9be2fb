"""The regressions for the time to stability and for r."""

from collections.abc import Iterator

import numpy as np

from stablepop._ledger import inputs
from stablepop._ledger.comparison import (
    REPEATED,
    Claim,
    Figure,
    figures,
    own,
    repaired,
    substitute,
)
from stablepop._ledger.fitting import fit
from stablepop._ledger.inputs import COMPONENTS, REPAIRED, UN

_HUBER = (
    "Huber's method, which by endnote 5 the authors' software uses when residuals are skewed. The "
    "paper does not say for which equations."
)
_HOW = f"{UN} {_HUBER}"

_EXHIBIT_4 = {  # the inputs kept; their standardized coefficients; the adjusted R²
    "years_to_0.01": (["initial_s", "migration_index", "tfr"], "0.6175; 0.1263; -0.2246", "0.52"),
    "years_to_0.005": (["initial_s", "migration_index", "tfr"], "0.4787; 0.2815; -0.2296", "0.41"),
    "years_to_0.001": (["initial_s", "migration_index", "tfr"], "0.2297; 0.4895; -0.3338", "0.50"),
    "years_to_0.0005": (["migration_index", "tfr"], "0.4727; -0.4306", "0.51"),
    "years_to_stability": (COMPONENTS, "0.2376; 0.4286; -0.3327", "0.58"),
}


def claims() -> Iterator[Claim]:
    yield from _time_equations()
    yield from _rate_equations()


def _time_equations() -> Iterator[Claim]:
    study = inputs.study()
    line = fit(study, "years_to_stability", COMPONENTS, "huber")
    trimmed = fit(study.drop("Saudi Arabia"), "years_to_stability", COMPONENTS, "huber")
    yield substitute(
        "equation-12",
        "Equation 12",
        "Years to stability: intercept, life expectancy, migration index, total fertility",
        line.beside("time_from_components"),
        f"{_HOW} Most of the gap is one outlier in our data, picked out after the fit: without "
        f"Saudi Arabia the refit is {trimmed}.",
    )
    logged = fit(study.assign(log=np.log(study["years_to_stability"])), "log", COMPONENTS, "huber")
    yield substitute(
        "equation-12-r2",
        "Equation 12, endnote 5",
        "Its R² and adjusted R², and the same for the logarithm of the years",
        figures(
            "0.597; 0.576; 0.61; 0.59", line.r2, line.adjusted_r2, logged.r2, logged.adjusted_r2
        ),
        f"{_HOW} Without Saudi Arabia the first two are {trimmed.r2:.3f} and "
        f"{trimmed.adjusted_r2:.3f}.",
    )
    slopes: list[Figure] = []
    explained: list[Figure] = []
    for time, (kept, printed, r2) in _EXHIBIT_4.items():
        line = fit(study, time, kept, "huber", standardized=True)
        slopes += figures(printed, *line.line[kept], labels=[f"{x} for {time}" for x in kept])
        explained.append(Figure(r2, line.adjusted_r2, time))
    yield substitute(
        "exhibit-4",
        "Exhibit 4",
        "The standardized coefficients at five thresholds",
        slopes,
        f"{_HOW} The inputs are those that the paper kept.",
    )
    yield substitute(
        "exhibit-4-r2",
        "Exhibit 4",
        "The adjusted R² at five thresholds",
        explained,
        f"{_HOW} The inputs are those that the paper kept.",
    )
    in_exhibit = map(float, _EXHIBIT_4["years_to_stability"][1].split("; "))
    yield own(
        "exhibit-4-in-text",
        "Section 12.9, Exhibit 4",
        "The last column as the discussion quotes it: life expectancy, migration, fertility",
        figures("0.2325; 0.3884; -0.4010", *in_exhibit),
        "Beside the exhibit itself, with which section 12.6 agrees. The signs are the same. A "
        "guess: the discussion quotes another run of the regression.",
    )


def _rate_equations() -> Iterator[Claim]:
    line = fit(inputs.nations(repaired=True), "intrinsic_r", ["initial_rate"], "huber")
    unrepaired = fit(inputs.nations(), "intrinsic_r", ["initial_rate"], "huber")
    intercept, slope = line.beside("r_from_initial_rate_countries")
    how = f"From {REPAIRED}. {_HUBER}"
    yield repaired(
        "equation-14-slope",
        "Equation 14",
        "r from the initial rate: the slope",
        [slope],
        f"{how} Without our guesses the slope is {unrepaired.line['initial_rate']:.3f}, and the "
        "means in Exhibit 3 imply 1.17. A guess: it is a misprint of 1.178. Section 12.9 has "
        f"1.778 too. {REPEATED}",
    )
    yield repaired(
        "equation-14-rest",
        "Equation 14",
        "r from the initial rate: the intercept and R²",
        [intercept, Figure("0.881", line.r2)],
        how,
    )
    study, causes = inputs.study(), ["initial_rate", *COMPONENTS]
    line = fit(study, "intrinsic_rate", causes, "huber")
    yield substitute(
        "equation-15",
        "Equation 15",
        "r from the initial rate and the components of change: intercept and slopes",
        line.beside("r_from_components"),
        f"{_HOW} The initial rate is that of the first projected step.",
    )
    yield substitute(
        "equation-15-standardized",
        "Section 12.7",
        "Its standardized slopes: initial rate, life expectancy, migration index, total fertility",
        figures(
            "0.2366; 0.1088; 0.4805; 0.7345",
            *fit(study, "intrinsic_rate", causes, "huber", standardized=True).line[causes],
        ),
        _HOW,
    )
    with_s = fit(
        study, "intrinsic_rate", ["initial_rate", "initial_s", "migration_index", "tfr"], "huber"
    )
    yield substitute(
        "equation-15-r2",
        "Equation 15, endnote 7",
        "Its R² and adjusted R², and the latter with the initial S in place of life expectancy",
        figures("0.952; 0.948; 0.948", line.r2, line.adjusted_r2, with_s.adjusted_r2),
        _HOW,
    )
