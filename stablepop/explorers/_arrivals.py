"""Lesson 10: the stationary population that a fixed number of immigrants leads to."""

from functools import lru_cache

import numpy as np

from stablepop import countries
from stablepop.explorers._controls import slider
from stablepop.explorers._explorer import Explorer
from stablepop.explorers._rates import AGES, YEAR, children_a_woman, fertility_controls
from stablepop.plots import _charts
from stablepop.plots._panel import Panel, Scale
from stablepop.plots._style import BLUE, ORANGE, RED

CHILDREN = (0.8, 2.0)
"""Two children are fewer than one daughter, so every country has a stationary limit."""

OLDEST = 60


@lru_cache(maxsize=8)
def _observed(country: str) -> tuple[np.ndarray, float, float]:
    """The Leslie matrix, its children a woman, and the women."""
    model = countries.leslie(country, YEAR)
    return model.matrix.to_numpy(), children_a_woman(country), model.population.sum()


def _limits(A: np.ndarray, births: float) -> np.ndarray:
    """Column x is the stationary population for one arrival a step at age x."""
    scaled = np.vstack([births * A[0], A[1:]])
    return np.linalg.inv(np.eye(len(A)) - scaled).clip(min=0)


def _draw(left: Panel, right: Panel, country: str, age: int, tfr: float) -> str:
    A, own_tfr, women = _observed(country)
    births = 1 if abs(tfr - own_tfr) <= 0.005 else tfr / own_tfr  # the slider rounds
    everyone, arrived, at = _limits(A, births), _limits(A, 0), age // 5
    n, own = everyone[:, at], arrived[:, at]
    parts = {"born here": n - own, "immigrants": own}
    _charts.pyramid(left, AGES, {"": n}, title="The stationary women", limit=20, parts=parts)

    shown = AGES <= OLDEST
    right.line(AGES[shown], everyone.sum(axis=0)[shown], color=BLUE, label="everyone")
    style: dict = {"color": ORANGE, "linestyle": "--", "label": "immigrants alone"}
    right.line(AGES[shown], arrived.sum(axis=0)[shown], **style)
    right.dots(age, n.sum(), color=RED, clip_on=False)
    ticks = tuple((size, f"{size:,}") for size in (3, 10, 30, 100, 300, 1000))
    y = Scale("Times as many (log scale)", (2, 1000), log=True, ticks=ticks, grid=True)
    right.frame("Their number ÷ one step's arrivals", Scale("Age group on arrival", (0, 60)), y)
    return (
        f"With arrivals at ages {age}-{age + 4}, the stationary population is {n.sum():,.1f} times "
        f"one five-year step's arrivals, and immigrants are {own.sum() / n.sum():.0%} of it. To "
        f"end with its {women:,.0f} women of {YEAR}, {country} would need {women / n.sum():,.0f} "
        f"a step. In {YEAR} it really had {own_tfr:.2f} children a woman."
    )


def arrivals(country: str = "Germany") -> Explorer:
    """Change the immigrants' age and the fertility, and watch the stationary population.

    The death rates and the mothers' ages are those of 2020. Fertility stays below replacement.
    """
    places, tfr = fertility_controls(country, CHILDREN, digits=2)
    return Explorer(
        _draw,
        {"country": places, "age": slider("Age on arrival", 25, 0, OLDEST, 5), "tfr": tfr},
        alt="A stationary pyramid with its immigrants, and its size falling steeply as they "
        "arrive later in the childbearing ages.",
    )
