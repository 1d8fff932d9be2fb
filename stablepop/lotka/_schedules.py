"""The schedules L and m, and the reproduction rates that they give."""

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import StablePopError


def group_width(schedule: pd.Series) -> int:
    ages = checks.whole_ages(schedule.index)
    widths = set(np.diff(ages).tolist())
    if len(widths) != 1 or min(widths) < 1:
        raise StablePopError(
            "A schedule needs two or more age groups of one width, youngest first, with no gap. "
            f"Its ages are {ages.tolist()}.",
            remedy="person_years() puts a life table in five-year groups.",
        )
    return widths.pop()


def aligned(L: pd.Series, m: pd.Series) -> tuple[pd.Series, pd.Series, int]:
    """L and m on the same ages, and the width of the groups."""
    L, m = checks.by_age(L, "value of L"), checks.by_age(m, "maternity rate")
    width = group_width(L)
    if (L.to_numpy()[:-1] > width * (1 + 1e-9)).any():
        raise StablePopError(
            f"L is above {width}, the most years that one person can live in a group.",
            remedy="Divide it by the life table's radix, often 100,000.",
        )
    if len(m) > 1 and group_width(m) != width:
        raise StablePopError(
            f"L has groups {width} years wide and m has groups of {group_width(m)}."
        )
    if m.max() > 1:
        raise StablePopError(
            "m is above 1 daughter a year.", remedy="It must be a woman, not per 1,000."
        )
    for age in m.index[m.to_numpy() > 0]:
        if age not in L.index:
            raise StablePopError(f"m has a group at age {age}, and L has none.")
    return L, m.reindex(L.index, fill_value=0.0), width


def ages_and_net_maternity(L: pd.Series, m: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The middle ages at which daughters are born, and net maternity there."""
    L, m, width = aligned(L, m)
    phi = L.to_numpy() * m.to_numpy()
    if not phi.any():
        raise StablePopError("No daughters are ever born, so Lotka's equation has no root.")
    return L.index.to_numpy(dtype=float)[phi > 0] + width / 2, phi[phi > 0]


def net_maternity(L: pd.Series, m: pd.Series) -> pd.Series:
    """φ = L m: the daughters that a newborn girl can expect to bear in each age group."""
    L, m, _ = aligned(L, m)
    return (L * m).rename("net maternity")


def gross_reproduction_rate(m: pd.Series) -> float:
    """GRR = width × Σ m: the daughters of a woman who lives through all fertile ages."""
    m = checks.by_age(m, "maternity rate")
    return group_width(m) * float(m.sum())


def net_reproduction_rate(L: pd.Series, m: pd.Series) -> float:
    """NRR = Σ L m: the daughters of a newborn girl, allowing for her chance of dying."""
    return float(net_maternity(L, m).sum())
