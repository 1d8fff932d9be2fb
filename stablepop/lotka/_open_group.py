"""The last group of L: whether it is open at all, and how old its people are."""

import numpy as np
import pandas as pd

from stablepop._tables import checks, doubts
from stablepop._tables.ages import YEARS_INTO_OPEN_GROUP, mid_ages, shares
from stablepop.lotka._columns import open_expectancy

_NOTE = "open group"
"""The key in `L.attrs` for the open age, and the mean ages and the shares of the group's parts."""


def note_open_group(L: pd.Series, table: pd.DataFrame) -> pd.Series:
    """L, with a note of how the life table spreads its open group over the ages."""
    ages, e = mid_ages(table.index), open_expectancy(table)
    ages[-1] = table.index[-1] + (e or YEARS_INTO_OPEN_GROUP)
    inside = table.index >= L.index[-1]
    years = checks.floats(table["Lx"])[inside]
    if years.any() and (len(years) > 1 or e):
        L.attrs[_NOTE] = int(L.index[-1]), ages[inside].tolist(), shares(years).tolist()
    return L


def _people_die(L: pd.Series) -> bool:
    return doubts.is_human(L.index) and L.iloc[-2] < L.iloc[-3]


def cut_short(L: pd.Series) -> list[str]:
    """Where over 85% survive a step, an open group holds more years than the group before it."""
    if not _people_die(L):
        return []
    earlier, before, last = L.iloc[-3:]
    if not (before > 0.85 * earlier and before / 2 < last <= before):
        return []
    end = 2 * L.index[-1] - L.index[-2]
    return [
        f"L seems to stop at age {end}, but this needs the whole of life, with an open last group. "
        f"Add one: L.loc[{end}] = life expectancy − L.sum(), and to a population, everybody older."
    ]


def ages_and_years_lived(L: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The middle ages and the years lived at each, with the open group spread as noted."""
    a, years = mid_ages(checks.groups(L.index)), checks.floats(L)
    open_age, ages, parts = L.attrs.get(_NOTE, (None, [], []))
    doubts.warn(cut_short(L))
    if open_age == L.index[-1]:
        return np.append(a[:-1], ages), np.append(years[:-1], years[-1] * np.array(parts))
    expectancy = (a[1] - a[0]) * years[-1] / years[-2] if _people_die(L) and years[-2] else 0
    if expectancy > 2 * YEARS_INTO_OPEN_GROUP:
        doubts.warn(
            [
                f"Everybody aged {L.index[-1]} and over is placed at {a[-1]:g}, which is too young "
                "for so large an open group. Take L from person_years() of a whole life table."
            ]
        )
    return a, years
