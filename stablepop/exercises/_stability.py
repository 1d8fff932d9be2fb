"""Keys to the exercises on the Stability Index and its timing: lessons 03 and 06."""

import numpy as np

from stablepop import Model, convergence, countries, datasets, dissimilarity, hamilton_perry
from stablepop import regressions as published
from stablepop.exercises._checking import Key, exercise


def _decade(country: str) -> Model:
    return hamilton_perry(datasets.census(country), years=(2000, 2010))


@exercise
def initial_s(country: str) -> Key:
    n = datasets.census(country)
    right = dissimilarity(n[2000], n[2010])
    return Key(
        right,
        "Turn each count into shares, subtract, drop the signs, add up and halve.",
        {
            "Each shift has been counted twice: halve the sum.": 2 * right,
            "Gains and losses cancel unless you drop their signs.": 0.0,
            "You compared counts. Turn them into shares first.": (n[2010] - n[2000]).abs().sum()
            / 2,
        },
    )


@exercise
def keyfitz_delta(country: str) -> Key:
    model, counts = _decade(country), datasets.census(country)
    earlier = counts[2000]
    right = convergence.keyfitz_delta(model, 2010)[2010]
    return Key(
        right,
        "Take the index of dissimilarity between the count of 2010 and the stable structure.",
        {
            "Each shift has been counted twice: halve the sum.": 2 * right,
            "That is the initial S, between the two counts.": dissimilarity(
                earlier, model.population
            ),
            "You used the count of 2020.": dissimilarity(counts[2020], model.stable_structure),
            "You used the count of 2000.": dissimilarity(earlier, model.stable_structure),
        },
    )


@exercise
def tenfold_time(country: str) -> Key:
    steps = np.log(10) / np.log(_decade(country).damping_ratio)
    return Key(
        10 * steps,
        "Solve for the number of steps with np.log, then turn steps into years.",
        {
            "That is the number of steps. How long is a step?": steps,
            "This model's step is not five years.": 5 * steps,
        },
    )


@exercise
def regression_time(country: str) -> Key:
    S = initial_s(country).right
    printed = published.coefficients("time_from_s")
    return Key(
        published.predict("time_from_s", {"initial_s": S}),
        "Find the initial S between 2000 and 2010, and put it into the printed equation.",
        {
            "You left out the intercept.": printed["initial_s"] * S,
            "S goes in as a fraction, not a percentage.": printed @ [1, 100 * S],
        },
    )


@exercise
def tighter_threshold(country: str) -> Key:
    model = _decade(country)
    known, right = model.estimate_years_to_stability(1e-6), model.estimate_years_to_stability(1e-9)
    return Key(
        right,
        "Only ln(1 / threshold) changes in the formula. By how much, and what multiplies it?",
        {
            "That is the extra time. Add the years already known.": right - known,
            "This model's step is not five years.": known + (right - known) / 2,
            "You added steps, not years.": known + (right - known) / model.step,
            "The threshold is 1,000 times smaller, not 10 times.": known + (right - known) / 3,
        },
    )


@exercise
def closed_form_error() -> Key:
    study = countries.study((1975, 1980))
    errors = study["estimated_years_to_stability"] - study["years_to_stability"]
    return Key(
        errors.abs().mean(),
        "Subtract the projected from the estimated years, drop the signs, and take the mean.",
        {
            "That is the bias: errors cancel unless you drop their signs.": errors.mean(),
            "That is the median. Take the mean.": errors.abs().median(),
        },
    )
