"""Holding a projection against a count that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from stablepop._ratios.intervals import Calendar
from stablepop._tables import checks
from stablepop.small_areas._projection import options_for, project_all


@dataclass(frozen=True, repr=False)
class Backtest:
    """How a projection from two counts compares with a third. Errors are in percent.

    MAPE is the mean absolute percent error. Bias is the mean percent error, positive when the
    projection is too high. `no_change` is the baseline that repeats the second count. A group in
    which nobody was counted has no percent error and is left out of both.
    """

    counts: pd.DataFrame
    """`counted`, `projected` and `no_change`, for each area and age group."""

    left_out: dict[Any, str] = field(default_factory=dict)
    """What is wrong with each area that could not be tested."""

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
            + (f"\n  areas left out: {len(self.left_out):,}, see .left_out" * bool(self.left_out))
            + f"\n  projection  MAPE {mape:5.1f}%   bias {bias:+5.1f}%"
            + f"\n  no change   MAPE {base_mape:5.1f}%   bias {base_bias:+5.1f}%"
        )


def backtest(
    census: pd.DataFrame,
    *,
    years: Sequence[int] | None = None,
    differences: bool = False,
    **options: Any,
) -> Backtest:
    """Project from two counts to the year of a third, and compare.

    A faulty area is left out, with a warning, and `left_out` has its cause. If no area is left,
    that is an error.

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
    calendar = Calendar.of(census, years, count=3)
    _, second, third = calendar.years
    outcome = project_all(census, calendar, third, options_for(differences, options), differences)
    outcome.report("left out", see="The result's .left_out has each cause.")
    counts = {
        "counted": checks.floats(census[third])[outcome.rows],
        "projected": outcome.table[third],
        "no_change": outcome.table[second],
    }
    return Backtest(pd.DataFrame(counts), outcome.causes)
