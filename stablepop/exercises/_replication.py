"""Keys to the exercises on checking the papers: lesson 07."""

import numpy as np

from stablepop import datasets, hamilton_perry, regressions
from stablepop.exercises._checking import Key, exercise


@exercise
def implied_intercept() -> Key:
    S, estimate, actual = 0.0565, 52, 60  # The United States in Table 8
    intercept, slope = regressions.coefficients("time_from_s")
    right = estimate - slope * S
    return Key(
        right,
        "Write estimate = intercept + slope × S, and solve for the intercept.",
        {
            "That is the printed intercept. Which one does the estimate imply?": intercept,
            "That is the equation's estimate. Work backwards from the table's.": intercept
            + slope * S,
            "That is the gap between the two estimates, not the intercept.": intercept - right,
            "You used the actual years. Use the estimate.": actual - slope * S,
            "S goes in as a fraction, not a percentage.": estimate - slope * 100 * S,
        },
    )


@exercise
def first_step_rate(country: str) -> Key:
    counts = datasets.census(country, open_age=75)
    projected = hamilton_perry(counts, years=(2000, 2005)).project(2010)[2010].sum()
    total = counts.sum()
    right = np.log(projected / total[2005]) / 5
    return Key(
        right,
        "Project to 2010, divide that total by the total of 2005, and take np.log over 5 years.",
        {
            "That is the rate between the two counts.": np.log(total[2005] / total[2000]) / 5,
            "You used the count of 2010. Use the projection.": np.log(total[2010] / total[2005])
            / 5,
            "That is for the whole step. Make it a yearly rate.": 5 * right,
            "Use the logarithm of the ratio, not the ratio minus 1.": np.expm1(5 * right) / 5,
        },
    )


@exercise
def missing_corner(country: str) -> Key:
    counts = datasets.census(country, open_age=75)
    model = hamilton_perry(counts, years=(2000, 2005))
    ratio, n = model.ratios[75], model.population
    return Key(
        ratio * n[70],
        "Copy the matrix, set its last cell to 0, and multiply its last row by the launch counts.",
        {
            "That is the whole matrix's answer: the corner is not yet 0.": ratio * n.loc[70:].sum(),
            "Those are the people whom the 0 loses. Who is left?": ratio * n[75],
            "You started from the count of 2000.": ratio * counts.loc[70, 2000],
            "That is all ages together. Give the open group alone.": (model.matrix @ n).sum()
            - ratio * n[75],
        },
    )
