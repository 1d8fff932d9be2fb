"""A projection matrix with its launch population."""

import copy
from functools import cached_property
from itertools import repeat
from typing import NoReturn, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stablepop import _checks, _closed_form, _projection
from stablepop._ages import half_difference, labels_of, same_groups
from stablepop._errors import StablePopError, refuse
from stablepop._spectrum import Spectrum


def _square(matrix: ArrayLike | pd.DataFrame, index: pd.Index) -> np.ndarray:
    """The matrix as floats in the order of `index`, or an error that names the faulty cell."""
    try:
        shape = np.shape(matrix)
    except ValueError:
        raise StablePopError("The rows of the matrix are not all of one length.") from None
    if shape != (len(index), len(index)):
        raise StablePopError(
            f"The matrix has the shape {shape}. It must be square, with a row and a column for "
            f"each of the population's {len(index)} groups."
        )
    table = pd.DataFrame(matrix)
    for axis, labels in enumerate(table.axes):
        if not labels.equals(pd.RangeIndex(len(index))) and not labels.equals(index):
            if set(labels) != set(index):
                raise StablePopError("The matrix is not labelled with the population's ages.")
            table = table.reindex(index, axis=axis)
    values = _checks.floats(table)
    for row, fault in _checks.faulty_values(values, index, "entry").items():
        raise StablePopError(f"In the matrix row for {_checks.group_name(index, row)}: {fault}")
    if values.max() > _checks.MAX_ENTRY:
        raise StablePopError(f"A matrix entry is above the limit of {_checks.MAX_ENTRY:g}.")
    return values


class Model:
    """Constant rates and a population to apply them to: n(t + step) = matrix @ n(t).

    A model cannot be changed. Asking for a quantity that does not exist, such as the time to
    stability of a population that cycles, raises `StablePopError` with the reason.

    Parameters
    ----------
    matrix : array or DataFrame
        Square, with no negative entry and at most 500 rows. The entry in row x and column y is
        the number of people in group x after a step for each person in group y before it.
    population : Series
        The launch population by age, or by sex and age.
    step : int
        The years in one step.
    year : int
        The launch year.

    Examples
    --------
    >>> model = Model([[1, 1], [1, 0]], pd.Series([1, 0]), step=1)
    >>> model.project(5).sum().tolist()
    [1.0, 2.0, 3.0, 5.0, 8.0, 13.0]
    >>> round(model.intrinsic_rate, 4)  # the logarithm of the golden ratio
    0.4812
    """

    _launch: pd.Series
    _matrix: np.ndarray
    _step: int
    _year: int

    def __init__(
        self, matrix: ArrayLike | pd.DataFrame, population: pd.Series, *, step: int, year: int = 0
    ) -> None:
        launch = _checks.population(population)
        if _checks.whole(step, "The step") < 1:
            raise StablePopError(f"The step must be 1 year or more, not {step}.")
        vars(self).update(
            _launch=launch,
            _matrix=_square(matrix, launch.index),
            _step=int(step),
            _year=_checks.whole(year, "The launch year"),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A model cannot be changed. Build another, or use starting_from().")

    @property
    def matrix(self) -> pd.DataFrame:
        """The projection matrix: people move from the column's group to the row's."""
        index = self._launch.index
        return pd.DataFrame(self._matrix.copy(), index=index.copy(), columns=index.copy())

    @property
    def population(self) -> pd.Series:
        """The launch population."""
        return self._by_age(self._launch.to_numpy(), self._launch.name)

    @property
    def step(self) -> int:
        """The years in one step."""
        return self._step

    @property
    def year(self) -> int:
        """The launch year."""
        return self._year

    def project(self, until: int) -> pd.DataFrame:
        """A census table from the launch year to `until`, at most 20,000 steps on. Unrounded."""
        return _projection.project(repeat(self._matrix), self.population, self._years(until))

    def starting_from(self, population: pd.Series) -> Self:
        """The same rates and launch year, with another population in the same age groups."""
        counts = same_groups(_checks.by_age(population, "count"), self._launch.index)
        model = copy.copy(self)
        vars(model)["_launch"] = _checks.population(self._by_age(counts, population.name))
        return model

    @property
    def intrinsic_rate(self) -> float:
        """r = ln λ / step, the yearly growth rate of the stable population."""
        return float(np.log(self._stable.root[0]) / self._step)

    @property
    def damping_ratio(self) -> float:
        """ρ = λ / |λ₂|: waves shrink by this factor each step. It is 1 for a cycle."""
        return float(self._stable.damping_ratio[0])

    @property
    def stable_structure(self) -> pd.Series:
        """w, the age distribution that a step leaves unchanged. It sums to 1."""
        return self._by_age(self._stable.w[0], "stable share")

    @property
    def reproductive_value(self) -> pd.Series:
        """v, what one person of each age adds to the far future, with 1 in the first group."""
        return self._by_age(self._stable.v[0], "reproductive value")

    def stability_index(self, until: int) -> pd.Series:
        """S = ½ Σ |share after − share before|, indexed by the year in which each step ends."""
        path = self._share_path(until)
        return pd.Series(half_difference(path[1:], path[:-1]), self._years(until)[1:], name="S")

    def years_to_stability(self, threshold: float = 1e-6) -> int:
        """Years from the launch to the end of the first step whose S is below `threshold`.

        Found by projection. S can rise above the threshold again afterwards.
        """
        thresholds = [_checks.threshold(threshold)]
        steps = _projection.steps_to_stability(self._settling.matrices, self._stack, thresholds)
        if not steps.all():
            raise StablePopError(_projection.TOO_SLOW)
        return int(steps[0, 0]) * self._step

    def estimate_years_to_stability(
        self, threshold: float = 1e-6, *, refined: bool = False
    ) -> float:
        """The time to stability in closed form: step × (1 + ln(C / threshold) / ln ρ).

        C is the size of the slowest wave at the launch, from the eigenvectors of λ₂. Nothing is
        projected. The estimate is at least one step, and is best at small thresholds.

        Parameters
        ----------
        threshold : float
            The value of S that counts as stable.
        refined : bool
            Combine the three slowest waves, and add the half step that counting whole steps
            costs on average. It helps when the slowest wave is faint or the next is nearly as
            slow. Above a threshold of about 0.01 neither form is reliable.
        """
        thresholds = [_checks.threshold(threshold)]
        steps, problems = _closed_form.steps_to_stability(
            self._settling, self._stack, thresholds, refined
        )
        refuse(problems)
        return float(steps[0, 0]) * self._step

    def __repr__(self) -> str:
        labels = labels_of(self._launch.index)
        sexes = " of each sex" if self._launch.index.nlevels > 1 else ""
        lines = [
            f"Model of ages {labels[0]} to {labels[-1]}{sexes}, in {self._step}-year steps",
            f"  launch population  {self._launch.sum():,.0f} in {self._year}",
        ]
        try:
            rate = self.intrinsic_rate
            lines.append(f"  intrinsic rate     {round(100 * rate, 3) + 0:.3f}% a year")
            refuse(self._spectrum.unsettled(self._stack))
        except StablePopError as error:
            lines.append(f"  {error}")
        return "\n".join(lines)

    # What follows is shared with the package's other modules.

    def _by_age(self, values: np.ndarray, name: object) -> pd.Series:
        return pd.Series(values.copy(), index=self._launch.index.copy(), name=name)

    def _years(self, until: int) -> pd.Index:
        return _checks.horizon(self._year, self._step, until)

    def _share_path(self, until: int) -> np.ndarray:
        return _projection.share_path(repeat(self._matrix), self._stack[0], self._years(until))

    @property
    def _stack(self) -> np.ndarray:
        """The launch population as a stack of one area."""
        return self._launch.to_numpy()[None]

    @cached_property
    def _spectrum(self) -> Spectrum:
        return Spectrum(self._matrix[None], self._launch.index)

    @property
    def _stable(self) -> Spectrum:
        """The spectrum, if the rates have a stable structure."""
        refuse(self._spectrum.problems)
        return self._spectrum

    @property
    def _equivalent(self) -> Spectrum:
        """The spectrum, if the launch population has a stable equivalent too."""
        refuse(self._spectrum.without_equivalent(self._stack))
        return self._spectrum

    @property
    def _settling(self) -> Spectrum:
        """The spectrum, if the launch population also converges to that equivalent."""
        refuse(self._spectrum.unsettled(self._stack))
        return self._spectrum
