"""A projection matrix with its launch population."""

import copy
from dataclasses import replace
from itertools import repeat
from typing import NoReturn, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stablepop._matrix import closed_form, projection
from stablepop._matrix.workings import Workings
from stablepop._tables import checks, doubts
from stablepop._tables.ages import ages_of, half_difference, labels_of, same_groups
from stablepop._tables.errors import StablePopError, located, refuse, shown


def _square(matrix: ArrayLike | pd.DataFrame, index: pd.Index) -> np.ndarray:
    """The matrix as floats in the order of `index`, or an error that names the faulty cell."""
    try:
        shape = np.shape(matrix)
    except ValueError:
        raise StablePopError("The rows of the matrix are not all of one length.") from None
    if not shape:
        raise StablePopError(
            f"The matrix must be a list of rows, an array or a DataFrame, not {shown(matrix)}."
        )
    if shape != (len(index), len(index)):
        raise StablePopError(
            f"The matrix has the shape {shape}.",
            remedy="It must be square, with a row and a column for each of the population's "
            f"{len(index)} groups.",
        )
    table = pd.DataFrame(matrix)
    for axis, labels in enumerate(table.axes):
        if not labels.equals(pd.RangeIndex(len(index))) and not labels.equals(index):
            if set(labels) != set(index):
                raise StablePopError("The matrix is not labelled with the population's ages.")
            table = table.reindex(index, axis=axis)
    values = checks.floats(table)
    for row, fault in checks.faulty_values(values, index, "entry").items():
        raise located(f"In the matrix row for {checks.group_name(index, row)}", fault)
    if values.max() > checks.MAX_ENTRY:
        raise StablePopError(f"A matrix entry is above the limit of {checks.MAX_ENTRY:g}.")
    return values


def _implausible(matrix: np.ndarray, index: pd.Index, step: int) -> list[str]:
    """Signs that people do not grow older in the matrix as the ages and the step say."""
    if len(index) < 3 or checks.has_areas(index):
        return []
    width, survival = int(ages_of(index)[1]), matrix[1:, 1:]
    if np.diag(survival, k=1).any() and not np.tril(survival, k=-1).any():
        return [
            "In this matrix people only grow younger, so it may be transposed. Births go in the "
            "first row, and survival below the diagonal."
        ]
    if width and step % width and not np.diag(survival)[:-1].any():
        return [
            f"Everybody leaves a {width}-year age group in each step, but the step is given as "
            f"{step}. It is in years, so step={width} may be meant."
        ]
    return []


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
        The launch population by age, or by sex and age. A level `area` may come first, as in
        `migration.link`.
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

    _workings: Workings
    _name: object

    def __init__(
        self, matrix: ArrayLike | pd.DataFrame, population: pd.Series, *, step: int, year: int = 0
    ) -> None:
        launch = checks.population(population, areas=True)
        if checks.whole(step, "The step") < 1:
            raise StablePopError(f"The step must be 1 year or more, not {step}.")
        values, year = _square(matrix, launch.index), checks.whole(year, "The launch year")
        doubts.warn(_implausible(values, launch.index, int(step)))
        inside = Workings(values, launch.to_numpy(), launch.index, int(step), year, solved=[])
        vars(self).update(_workings=inside, _name=launch.name)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A model cannot be changed. Build another, or use starting_from().")

    @property
    def matrix(self) -> pd.DataFrame:
        """The projection matrix: people move from the column's group to the row's."""
        index = self._workings.index
        return pd.DataFrame(self._workings.matrix.copy(), index=index.copy(), columns=index.copy())

    @property
    def population(self) -> pd.Series:
        """The launch population."""
        return self._workings.by_age(self._workings.launch, self._name)

    @property
    def step(self) -> int:
        """The years in one step."""
        return self._workings.step

    @property
    def year(self) -> int:
        """The launch year."""
        return self._workings.year

    def project(self, until: int) -> pd.DataFrame:
        """A census table from the launch year to `until`, at most 20,000 steps on. Unrounded."""
        return projection.project(
            repeat(self._workings.matrix), self.population, self._workings.years(until)
        )

    def starting_from(self, population: pd.Series) -> Self:
        """The same rates and launch year, with another population in the same age groups."""
        counts = same_groups(checks.by_age(population, "count"), self._workings.index)
        launch = checks.population(self._workings.by_age(counts, None), areas=True).to_numpy()
        model = copy.copy(self)
        vars(model).update(_workings=replace(self._workings, launch=launch), _name=population.name)
        return model

    @property
    def intrinsic_rate(self) -> float:
        """r = ln λ / step, the yearly growth rate of the stable population."""
        return float(np.log(self._workings.spectrum().root[0]) / self.step)

    @property
    def damping_ratio(self) -> float:
        """ρ = λ / |λ₂|: waves shrink by this factor each step. It is 1 for a cycle."""
        return float(self._workings.spectrum().damping_ratio[0])

    @property
    def stable_structure(self) -> pd.Series:
        """w, the age distribution that a step leaves unchanged. It sums to 1."""
        return self._workings.by_age(self._workings.spectrum().w[0], "stable share")

    @property
    def reproductive_value(self) -> pd.Series:
        """v, what one person of each age adds to the far future, with 1 in the first group."""
        return self._workings.by_age(self._workings.spectrum().v[0], "reproductive value")

    @property
    def sensitivity(self) -> pd.DataFrame:
        """∂λ/∂a(i, j) = v(i) w(j) / v·w: what λ gains for each unit added to a matrix entry.

        It holds for small changes, and is given for entries of 0 too (Caswell 1978).
        """
        v, w = self.reproductive_value, self.stable_structure
        return pd.DataFrame(np.outer(v, w) / (v @ w), index=v.index, columns=w.index)

    @property
    def elasticity(self) -> pd.DataFrame:
        """Sensitivity × a(i, j) / λ: the percent that λ gains when an entry gains 1%. Sums to 1."""
        return self.sensitivity * self.matrix / np.exp(self.intrinsic_rate * self.step)

    def stability_index(self, until: int) -> pd.Series:
        """S = ½ Σ |share after − share before|, indexed by the year in which each step ends."""
        path = self._workings.share_path(until)
        return pd.Series(
            half_difference(path[1:], path[:-1]), self._workings.years(until)[1:], name="S"
        )

    def years_to_stability(self, threshold: float = 1e-6) -> int:
        """Years from the launch to the end of the first step whose S is below `threshold`.

        Found by projection. S can rise above the threshold again afterwards.
        """
        thresholds = [checks.threshold(threshold)]
        self._workings.require_convergence()
        matrix, launch = self._workings.matrix, self._workings.launch
        steps = projection.steps_to_stability(matrix[None], launch[None], thresholds)
        if not steps.all():
            refuse({0: projection.TOO_SLOW})
        return int(steps[0, 0]) * self.step

    def estimate_years_to_stability(
        self, threshold: float = 1e-6, *, refined: bool = False
    ) -> float:
        """The time to stability in closed form: step × (1 + ln(C / threshold) / ln ρ).

        C is the size of the slowest wave at the launch, from the eigenvectors of λ₂. Nothing is
        projected. The estimate is at least one step, and is best at small thresholds. Linked areas
        have many slow waves and drifts: there it is the longest time that any of them needs.

        Parameters
        ----------
        threshold : float
            The value of S that counts as stable.
        refined : bool
            Combine the three slowest waves, and add the half step that counting whole steps
            costs on average. It helps when the slowest wave is faint or the next is nearly as
            slow. Above a threshold of about 0.01 neither form is reliable.
        """
        thresholds = [checks.threshold(threshold)]
        self._workings.require_convergence()
        steps, problems = closed_form.steps_to_stability(
            self._workings.spectrum(), self._workings.launch[None], thresholds, refined
        )
        refuse(problems)
        return float(steps[0, 0]) * self.step

    def __repr__(self) -> str:
        index = self._workings.index
        labels, sexes = labels_of(index), " of each sex" * ("sex" in index.names)
        areas = f" in {len(index.unique('area'))} areas" if checks.has_areas(index) else ""
        lines = [
            f"Model of ages {labels[0]} to {labels[-1]}{sexes}{areas}, in {self.step}-year steps",
            f"  launch population  {self._workings.launch.sum():,.0f} in {self.year}",
        ]
        try:
            rate = self.intrinsic_rate
            lines.append(f"  intrinsic rate     {round(100 * rate, 3) + 0:.3f}% a year")
            self._workings.require_convergence()
        except StablePopError as error:
            lines.append(f"  {error}")
        return "\n".join(lines)


def workings(model: Model) -> Workings:
    """The arrays behind a model. It is how the rest of the package reaches into one."""
    if not isinstance(model, Model):
        raise StablePopError(
            f"This needs a model, not {shown(model)}.",
            remedy="Build one with hamilton_perry(census), lotka.leslie or Model.",
        )
    return model._workings  # noqa: SLF001
