"""An abridged life table from death rates."""

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.ages import regroup
from stablepop._tables.errors import StablePopError, unknown

# Coale and Demeny's years lived by those who die at ages 0 and 1-4, as a line in the infant
# death rate that is level from 0.107 (Preston, Heuveline and Guillot 2001, Table 3.3).
_CHILDHOOD = {
    "female": ((0.053, 2.800, 0.350), (1.522, -1.518, 1.361)),
    "male": ((0.045, 2.684, 0.330), (1.651, -2.816, 1.352)),
}
_AGEING = 0.095
"""Greville's k: how fast the logarithm of the death rate rises with age."""


def _years_lived_by_the_dying(M: np.ndarray, widths: np.ndarray, sex: str) -> np.ndarray:
    """ax for the closed groups: Greville's rule, and Coale and Demeny's under age 5."""
    a = widths / 2 - widths**2 / 12 * (M - _AGEING)
    # At very high rates Greville's line falls below what a constant rate would give.
    hazard = np.clip(widths * M, 1e-3, 700)
    a = np.maximum(a, widths * (1 / hazard - 1 / np.expm1(hazard)))
    for at, (width, (base, slope, level)) in enumerate(zip((1, 4), _CHILDHOOD[sex], strict=True)):
        if len(widths) <= at or widths[at] != width:
            break
        a[at] = base + slope * M[0] if M[0] < 0.107 else level
    return a


def life_table(death_rates: pd.Series, *, sex: str = "female") -> pd.DataFrame:
    """What would happen to one newborn who met these death rates at every age.

    q = nM / (1 + (n − a) M) turns the rate M of a group n years wide into a chance of dying.

    Parameters
    ----------
    death_rates : Series
        Deaths a person a year by age: in single years, five-year groups, or 0, 1, 5, 10, ...
        The last group is open.
    sex : {"female", "male"}
        Sets how early in childhood the deaths of children fall.

    Returns
    -------
    DataFrame
        `Mx` the rate; `ax` years lived in the group by those who die in it; `qx` the chance of
        dying in it; `lx` survivors to its start; `dx` deaths; `Lx` years lived in it; `Tx` years
        lived from its start on; `ex` life expectancy.

    Examples
    --------
    >>> from stablepop import datasets
    >>> round(float(life_table(datasets.death_rates("Austria", 1980)).at[0, "ex"]), 1)
    76.0
    """
    if sex not in _CHILDHOOD:
        raise unknown("sex", sex, _CHILDHOOD)
    rates = checks.by_age(death_rates, "death rate").sort_index()
    ages, M = checks.even_or_abridged_ages(rates.index), rates.to_numpy()
    if M[-1] == 0:
        raise StablePopError("The death rate of the open group is 0: its people would never die.")
    n = np.diff(ages)
    a = _years_lived_by_the_dying(M[:-1], n, sex)
    q = np.append(n * M[:-1] / (1 + (n - a) * M[:-1]), 1)
    if (fatal := (q[:-1] > 1 - 1e-9) | (M[:-1] > 5)).any():
        at = fatal.argmax()
        raise StablePopError(
            f"The death rate for {checks.group_name(rates.index, at)}, {M[at]:g}, leaves no "
            "survivors.",
            remedy="Rates must be for each person, not per 1,000.",
        )
    survivors = np.append(1, np.cumprod(1 - q[:-1]))
    d = survivors * q
    L = np.append(n * survivors[1:] + a * d[:-1], survivors[-1] / M[-1])
    T = np.cumsum(L[::-1])[::-1]
    columns = {"Mx": M, "ax": np.append(a, 1 / M[-1]), "qx": q, "lx": survivors, "dx": d}
    return pd.DataFrame(
        columns | {"Lx": L, "Tx": T, "ex": T / survivors}, index=pd.Index(ages, name="age")
    )


def person_years(table: pd.DataFrame, *, open_age: int = 85) -> pd.Series:
    """L: a life table's years lived for each birth, in five-year groups and an open one."""
    return regroup(table["Lx"], width=5, open_age=open_age).rename("L")
