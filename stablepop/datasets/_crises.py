"""The decades whose death rates would mislead if they were spread over the years around them."""

import numpy as np
import pandas as pd

SHORTFALL = 5
"""A crisis takes more than this many years off the life expectancy that its neighbours suggest."""

GAIN_AFTER_1950, GAIN_BEFORE_2020 = 10, 2
"""Years of life expectancy that the first and the last decade may gain in the ordinary way."""


def _life_expectancy(rates: pd.DataFrame) -> np.ndarray:
    """For each row of death rates, taking the rate to be constant within each age group."""
    M, widths = rates.to_numpy(), np.diff(rates.columns)
    alive = np.exp(-np.pad((M[:, :-1] * widths).cumsum(axis=1), ((0, 0), (1, 0))))
    return (-np.diff(alive, append=0) / M).sum(axis=1)


def crises(rates: pd.DataFrame) -> dict[tuple[str, str], list[int]]:
    """The years of crisis for each country and sex, from death rates by country, year and sex."""
    by_year = pd.Series(_life_expectancy(rates), rates.index).unstack(1)
    e, years = by_year.to_numpy().T, by_year.columns.to_numpy()
    expected = [e[1] - GAIN_AFTER_1950, *(e[:-2] + e[2:]) / 2, e[-2] + GAIN_BEFORE_2020]
    marked = (expected - e > SHORTFALL).T
    return {who: years[row].tolist() for who, row in zip(by_year.index, marked, strict=True)}
