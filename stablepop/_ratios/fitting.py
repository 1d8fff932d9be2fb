"""From the counts of a stack of areas to their matrices. A faulty area rides along, with zeros."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop._ratios.cohorts import Cohorts
from stablepop._ratios.doubts import incomparable, wrong_units
from stablepop._ratios.intervals import Calendar
from stablepop._ratios.options import Options
from stablepop._ratios.ratios import (
    Ratios,
    fertility_rows,
    find_ratios,
    matrices_from,
    set_aside_faulty,
)
from stablepop._tables import checks
from stablepop._tables.errors import Problems, StablePopError


@dataclass(frozen=True)
class Fit:
    """Arrays have a row an area, and `doubts` and `problems` go by that row."""

    cohorts: Cohorts
    ratios: Ratios
    matrices: np.ndarray
    doubts: dict[int, str]
    problems: Problems


def fit(
    counts: np.ndarray,
    index: pd.Index,
    calendar: Calendar,
    options: Options,
    fertility: pd.DataFrame | None,
) -> Fit:
    """Hamilton-Perry for counts by year, area and group. A fault of the whole stack is raised."""
    cohorts = Cohorts(index, calendar, options)
    problems = set_aside_faulty(counts, index, calendar.years)
    counts, years = counts[:2], calendar.years[:2]
    ratios = find_ratios(counts, cohorts, years, options)
    births, faults = (None, {}) if fertility is None else fertility_rows(fertility, index)
    problems = faults | ratios.problems | problems
    matrices = matrices_from(ratios.used, cohorts, births)
    matrices[list(problems)] = 0
    slips = wrong_units(counts, births, options)
    doubts = {area: slip for area, slip in slips.items() if area not in problems}
    return Fit(cohorts, ratios, matrices, doubts | incomparable(ratios, cohorts, years), problems)


def fertility_by_area(fertility: pd.Series | None, areas: pd.Index) -> pd.DataFrame | None:
    """A row an area and a column an age. An area that is left out has a row of NaN."""
    if fertility is None:
        return None
    checks.whole_ages(fertility.index.get_level_values(-1))
    if fertility.index.nlevels == 1:
        return pd.DataFrame(np.tile(fertility, (len(areas), 1)), columns=fertility.index)
    if fertility.index.nlevels > 2 or fertility.index.has_duplicates:
        raise StablePopError("fertility needs one value for each age, or for each area and age.")
    return fertility.unstack(fill_value=0).reindex(areas)
