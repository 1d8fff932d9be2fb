"""The years between the counts, and what to do when they do not suit the age groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import lcm
from typing import Self

import pandas as pd

from stablepop._ratios.options import census_years
from stablepop._tables.errors import StablePopError

LONGEST_MOVE = 5
"""The most years by which `align_counts` moves a count. docs/methods.md has the errors."""

LONGEST_STEP = 15
"""The longest interval to suggest. In a longer one, some of the mothers are born too."""


def usual_interval(gap: int) -> int:
    """The nearer of 5 and 10 years."""
    return 5 if gap < 7.5 else 10


def can_align(gap: int, interval: int) -> bool:
    """Whether counts `gap` years apart say enough about the year `interval` before the later."""
    return abs(gap - interval) <= min(gap, LONGEST_MOVE)


def intervals_for(gap: int, width: int) -> list[int]:
    """The intervals that suit the groups and that the counts can be aligned to, nearest first."""
    suitable = [k for k in range(5, LONGEST_STEP + 1, 5) if k % width == 0 and can_align(gap, k)]
    return sorted(suitable, key=lambda k: abs(gap - k))


@dataclass(frozen=True)
class Calendar:
    """The two `years` to work from, then any third to test on, and all that were `counted`."""

    years: list[int]
    counted: list[int]

    @classmethod
    def of(cls, census: pd.DataFrame, years: Sequence[int] | None, count: int = 2) -> Self:
        """The years asked for, or the last `count`, of a table that `checks.table` has passed."""
        return cls(census_years(census, years, count), sorted(map(int, census.columns)))

    @property
    def step(self) -> int:
        return self.years[1] - self.years[0]

    def check(self, width: int) -> None:
        """Refuse years that cannot be used with groups of this width."""
        if self.step % width:
            cause = (
                f"The interval between the counts, {self.step} years, is not a multiple of the "
                f"{width}-year width of the age groups, so cohorts cannot be followed."
            )
        elif (self.years[-1] - self.years[1]) % self.step:
            cause = (
                f"Steps of {self.step} years from {self.years[1]} do not land on {self.years[-1]}."
            )
        else:
            return
        advise = self._other_pair if len(self.years) == 2 else self._other_three
        raise StablePopError(cause, remedy=advise(width))

    def alignment(self, width: int) -> str:
        """The call that aligns these two counts, or else the latest two that can be; or ''."""
        for first, second in [self.years[:2], *self._pairs()]:
            for interval in intervals_for(second - first, width):
                return _call(first, second, interval)
        return ""

    def missing(self, width: int) -> str:
        """What to do if no two counts can be used or aligned."""
        return (
            f"Add a count from {self.years[1] - lcm(5, width)}: align_counts() cannot bring any "
            "two years of this table to a short interval that suits its groups."
        )

    def _pairs(self) -> list[tuple[int, int]]:
        """Those that end in the chosen launch year come first, then the latest and shortest."""
        return sorted(
            combinations(self.counted, 2),
            key=lambda pair: (pair[1] != self.years[1], -pair[1], -pair[0]),
        )

    def _usable_pairs(self, width: int) -> list[tuple[int, int]]:
        return [(a, b) for a, b in self._pairs() if b - a in intervals_for(b - a, width)]

    def _other_pair(self, width: int) -> str:
        pair, call = next(iter(self._usable_pairs(width)), None), self.alignment(width)
        if pair and not intervals_for(self.step, width):
            return f"Give years={pair}."
        if call:
            return f"Use {call} {_INSTEAD}" + (f" Or give years={pair}." if pair else "")
        return self.missing(width)

    def _other_three(self, width: int) -> str:
        for first, second in self._usable_pairs(width):
            for third in self.counted:
                if third > second and (third - second) % (second - first) == 0:
                    return f"Give years={first, second, third}."
        first, second, third = self.years
        for interval in intervals_for(self.step, width):
            if (third - second) % interval == 0:
                return f"Use {_call(first, second, interval)}.join(census[{third}]) {_INSTEAD}"
        return (
            f"A backtest needs three real counts such as those of {second - width}, {second} and "
            f"{second + width}. Aligning the last two would put the answer into the projection."
        )


_INSTEAD = "in place of the table, with no years=. Align a fallback table in the same way."


def _call(first: int, second: int, interval: int) -> str:
    unusual = f", interval={interval}" * (interval != usual_interval(second - first))
    return f"small_areas.align_counts(census, years={first, second}{unusual})"
