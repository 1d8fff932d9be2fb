"""What practitioners add to Hamilton-Perry: differences, control totals and backtests.

Two sexes, bounds and a fallback for empty cohorts are options of `hamilton_perry` itself.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from stablepop._ratios.cohorts import Cohorts
from stablepop._ratios.doubts import incomparable, wrong_units
from stablepop._ratios.hamilton_perry import model_from_counts
from stablepop._ratios.options import SEX_RATIO_AT_BIRTH, Options, census_years
from stablepop._ratios.ratios import find_ratios, one_area
from stablepop._tables import checks, stacks
from stablepop._tables.ages import Table
from stablepop._tables.doubts import warn
from stablepop._tables.errors import StablePopError, located, refuse

__all__ = ["Backtest", "backtest", "control_to_total", "project_differences"]


def project_differences(
    census: pd.DataFrame,
    until: int,
    *,
    years: Sequence[int] | None = None,
    adult_ages: tuple[int, int] | None = None,
    sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH,
) -> pd.DataFrame:
    """Project with cohort change *differences*, for areas whose ratios explode.

    Each cohort gains or loses the same number of people as its forerunner did:
    n(x + k, t + k) = n(x, t) + n(x + k, t) − n(x, t − k). Children come from child ratios. The
    number of deaths is fixed too, so a larger cohort keeps too many old people. Adding
    a constant is not a linear model, so there is no matrix, intrinsic rate or stable structure.
    The options are those of `hamilton_perry`.

    Warns
    -----
    StablePopWarning
        If a group would fall below zero. It is set to zero.

    Examples
    --------
    >>> from stablepop import datasets
    >>> whitman = datasets.paper_census("Whitman County")
    >>> float(project_differences(whitman, 2020).at[20, 2020])  # 1,789 + (11,394 − 2,051)
    11132.0
    """
    options = Options(years, adult_ages=adult_ages, sex_ratio_at_birth=sex_ratio_at_birth)
    table, doubts = differences_and_doubts(census, until, options)
    warn(doubts)
    return table


def differences_and_doubts(
    census: pd.DataFrame, until: int, options: Options
) -> tuple[pd.DataFrame, list[str]]:
    years = census_years(census, options.years)
    index, counts = one_area(census, years)
    cohorts = Cohorts(index, years[1] - years[0], options)
    dates = checks.horizon(years[1], cohorts.step, until)
    ratios = find_ratios(counts, cohorts, years, Options(fallback=1.0))
    refuse(ratios.problems)  # Only a child ratio can be missing.
    doubts = list(
        (wrong_units(counts, None, options) | incomparable(ratios, cohorts, years)).values()
    )

    earlier, launch = counts[:, 0]
    difference = np.where(cohorts.children, 0, launch - cohorts.sources @ earlier)
    path, below = [launch], []
    for year in dates[1:]:
        aged = cohorts.sources @ path[-1] + difference
        below += [(row, year) for row in np.flatnonzero(aged < 0)]
        aged = aged.clip(min=0)
        with np.errstate(over="ignore", invalid="ignore"):
            path.append(np.where(cohorts.children, ratios.used[0] * (cohorts.parents @ aged), aged))
        if not np.isfinite(path[-1]).all():
            raise StablePopError(f"The counts overflow in {year}.", remedy="Stop earlier.")
    if below:
        doubts.append(
            f"Projected counts below zero were set to zero: {len(below)} in all, the first at "
            f"{checks.group_name(index, below[0][0])} in {below[0][1]}."
        )
    return pd.DataFrame(np.transpose(path), index=index, columns=dates), doubts


def _scaled(counts: pd.Series, total: object, when: str) -> pd.Series:
    counts, total = checks.by_age(counts, "count"), checks.number(total, f"The total{when}")
    if total <= 0 or not counts.any():
        raise StablePopError(f"The total and the projection{when} must both be above 0.")
    return counts * total / counts.sum()


def _own_total(counts: pd.Series, totals: Mapping[int, float] | pd.Series) -> float:
    """The total for the year that a Series is named after. If it has no year, the only total."""
    by_year = {checks.year_from_text(year): total for year, total in totals.items()}
    year = checks.year_from_text(counts.name)
    if year in by_year:
        return by_year[year]
    if len(by_year) == 1 and not pd.api.types.is_number(year):
        return by_year.popitem()[1]
    raise StablePopError(
        f"The counts are named {counts.name}, and there is no total for that year.",
        remedy="Give their total as one number.",
    )


def control_to_total(projection: Table, totals: Mapping[int, float] | pd.Series | float) -> Table:
    """Scale years of a projection to totals from elsewhere, keeping each year's shape.

    Parameters
    ----------
    projection : DataFrame or Series
        A census table, or one year of it. If it has several areas, their sum is controlled.
    totals : dict, Series or number
        The total for each year to control. Other years are left as they are. For one year's
        Series, a number will do.

    Examples
    --------
    >>> control_to_total(pd.DataFrame({2030: [10, 30]}), {2030: 100})[2030].tolist()
    [25.0, 75.0]
    >>> control_to_total(pd.Series([10, 30]), 100).tolist()
    [25.0, 75.0]
    """
    if isinstance(projection, pd.Series):
        total = (
            _own_total(projection, totals) if isinstance(totals, Mapping | pd.Series) else totals
        )
        return _scaled(projection, total, "")
    projection = checks.table(projection)
    if not isinstance(totals, Mapping | pd.Series):
        raise StablePopError("Give the totals by year, such as {2030: 52_000}.")
    controlled = {}
    for year, total in totals.items():
        (year,) = census_years(projection, [year], count=1)
        controlled[year] = _scaled(projection[year], total, f" for {year}")
    return pd.DataFrame(dict(projection.items()) | controlled).rename_axis(columns="year")


@dataclass(frozen=True, repr=False)
class Backtest:
    """How a projection from two counts compares with a third. Errors are in percent.

    MAPE is the mean absolute percent error. Bias is the mean percent error, positive when the
    projection is too high. `no_change` is the baseline that repeats the second count. A group in
    which nobody was counted has no percent error and is left out of both.
    """

    counts: pd.DataFrame
    """`counted`, `projected` and `no_change`, for each area and age group."""

    @property
    def _errors(self) -> pd.DataFrame:
        counts = self.counts[self.counts["counted"] > 0]
        error = 100 * (counts[["projected", "no_change"]].div(counts["counted"], axis=0) - 1)
        return pd.DataFrame(
            {
                "mape": error["projected"].abs(),
                "bias": error["projected"],
                "no_change_mape": error["no_change"].abs(),
                "no_change_bias": error["no_change"],
            }
        )

    @property
    def by_age(self) -> pd.DataFrame:
        """`mape`, `bias`, `no_change_mape` and `no_change_bias` at each age, over all areas."""
        return self._errors.groupby(level="age").mean()

    @property
    def overall(self) -> pd.Series:
        """The same four, over all ages and areas."""
        return self._errors.mean()

    def __repr__(self) -> str:
        mape, bias, base_mape, base_bias = self.overall.round(1) + 0.0  # No "-0.0".
        empty = len(self.counts) - len(self._errors)
        return (
            f"Backtest on {len(self._errors):,} age groups"
            + (f" ({empty:,} empty ones left out)" if empty else "")
            + f"\n  projection  MAPE {mape:5.1f}%   bias {bias:+5.1f}%"
            + f"\n  no change   MAPE {base_mape:5.1f}%   bias {base_bias:+5.1f}%"
        )


def _for_area(options: Options, area: object) -> Options:
    """The options with this area's own fertility, if it is given by area."""
    fertility = options.fertility
    if fertility is None or fertility.index.nlevels == 1:
        return options
    return replace(options, fertility=fertility[fertility.index.isin([area], level=0)].droplevel(0))


def backtest(
    census: pd.DataFrame,
    *,
    years: Sequence[int] | None = None,
    differences: bool = False,
    **options: Any,
) -> Backtest:
    """Project from two counts to the year of a third, and compare.

    Parameters
    ----------
    census : DataFrame
        A census table of one area or many.
    years : three ints, optional
        By default the last three. The third must be a whole number of steps after the second.
    differences : bool
        Test `project_differences` and not the ratios.
    **options
        Those of `hamilton_perry`. `fertility` may be indexed by area and age.
    """
    census = checks.table(census)
    first, second, third = census_years(census, years, count=3)
    chosen = Options.from_keywords(years=(first, second), **options)
    if differences and (extra := set(options) - {"adult_ages", "sex_ratio_at_birth"}):
        raise StablePopError(f"Differences have no use for {', '.join(sorted(extra))}.")
    many = "area" in census.index.names
    results = {}
    for area, table in stacks.with_areas(census).groupby(level="area", sort=False, dropna=False):
        where = f"{area}: " if many else ""
        try:
            counted = one_area(table, [third])[1][0, 0]
            if differences:
                projection, doubts = differences_and_doubts(table, third, chosen)
            else:
                model, doubts = model_from_counts(table, _for_area(chosen, area))
                projection = model.project(third)
        except StablePopError as error:
            raise located(str(area) if many else "", error) from None
        warn(where + doubt for doubt in doubts)
        columns = {
            "counted": counted,
            "projected": projection[third],
            "no_change": projection[second],
        }
        results[area] = pd.DataFrame(columns)
    counts = pd.concat(results, names=["area"])
    return Backtest(counts if many else counts.droplevel("area"))
