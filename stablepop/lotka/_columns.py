"""A life table as a textbook prints it: its columns under any usual name, and its open group."""

import re

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import StablePopError, shown

_NAME = re.compile(r"(?:n|\d+)?_?([MmaqlLTe])(?:_?x|\(x\))|([qlL])")
"""Mx, nMx, 5m_x or m(x). A letter alone counts only where it is sure: m is maternity."""

AGEING = 0.095
"""Greville's k: how fast the logarithm of the death rate rises with age."""


def usual_name(label: object) -> str | None:
    """The column's name as `life_table` writes it, if it is one that is read."""
    match = _NAME.fullmatch(str(label).strip())
    return match and (match[1] or match[2]).replace("m", "M") + "x"


def read_columns(table: pd.DataFrame, *wanted: str) -> pd.DataFrame:
    """The life table's columns, by age and under their usual names. It must have a wanted one."""
    if not isinstance(table, pd.DataFrame):
        raise StablePopError(
            f"This needs a life table, a pandas DataFrame, not {shown(table)}.",
            remedy="life_table() makes one from death rates.",
        )
    table = checks.ages_in_index(table, ("age", "x"))
    names = pd.Index([usual_name(label) for label in table.columns], dtype=object)
    known = names.notna()
    if not names.isin(wanted).any() or names[known].has_duplicates:
        raise StablePopError(
            f"The life table needs a column named {' or '.join(wanted)}, and no column twice. "
            f"Its columns are {table.columns.tolist()}.",
            remedy="Names such as nLx, 5qx and l(x) will do.",
        )
    checks.whole_ages(table.index)
    return table.loc[:, known].set_axis(names[known], axis=1).sort_index()


def open_expectancy(table: pd.DataFrame) -> float | None:
    """Life expectancy in the last row, if some column tells it."""
    last = dict(zip(table.columns, checks.floats(table)[-1], strict=True))
    M, e, a, T, L, alive = (
        last.get(name) or np.nan for name in ("Mx", "ex", "ax", "Tx", "Lx", "lx")
    )
    ways = 1 / M, e, a, T / alive, L / alive
    return next((float(e) for e in ways if 0 < e < np.inf), None)


def gompertz_expectancy(M: float, n: float) -> float:
    """Life expectancy after a group n years wide, if its death rate M goes on rising by k."""
    from scipy.special import hyperu

    z = M * np.exp(AGEING * n / 2) / AGEING
    return float(hyperu(1, 1, z) / AGEING)  # U(1, 1, z) is e^z E₁(z).
