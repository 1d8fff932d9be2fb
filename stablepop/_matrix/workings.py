"""What is inside a `Model`: plain arrays, already checked, for the package's own use."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np
import pandas as pd

from stablepop._matrix import projection
from stablepop._matrix.spectrum import Spectrum
from stablepop._tables import checks
from stablepop._tables.errors import refuse


@dataclass(frozen=True, eq=False)
class Workings:
    """Nothing here is a copy, so nothing may be written to."""

    matrix: np.ndarray
    launch: np.ndarray
    index: pd.Index
    step: int
    year: int

    solved: list[Spectrum]
    """Empty until the eigenvalues are needed. Models with the same rates share the list."""

    def by_age(self, values: np.ndarray, name: object) -> pd.Series:
        """A copy of the values, labelled with the model's groups."""
        return pd.Series(values.copy(), index=self.index.copy(), name=name)

    def years(self, until: int) -> pd.Index:
        """The years from the launch to `until`, a step apart."""
        return checks.horizon(self.year, self.step, until)

    def share_path(self, until: int) -> np.ndarray:
        """The age distribution in each of those years, a row a year."""
        return projection.share_path(repeat(self.matrix), self.launch, self.years(until))

    def spectrum(self) -> Spectrum:
        """The eigenvalues and eigenvectors, or an error if the rates have no stable structure."""
        if not self.solved:
            self.solved.append(Spectrum(self.matrix[None], self.index))
        refuse(self.solved[0].problems)
        return self.solved[0]

    def require_equivalent(self) -> None:
        """Raise the reason, if the launch population has no stable equivalent."""
        refuse(self.spectrum().without_equivalent(self.launch[None]))

    def require_convergence(self) -> None:
        """Raise the reason, if the launch population does not converge to that equivalent."""
        refuse(self.spectrum().unsettled(self.launch[None]))
