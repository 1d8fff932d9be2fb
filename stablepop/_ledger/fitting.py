"""Refitting a printed equation, with its R²."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop import regressions
from stablepop._ledger.comparison import Figure


@dataclass(frozen=True)
class Fit:
    line: pd.Series
    r2: float
    adjusted_r2: float

    def beside(self, equation: str) -> list[Figure]:
        """The intercept and slopes beside the printed ones of `regressions.equations()`."""
        return [
            Figure(np.format_float_positional(value), self.line[name], str(name))
            for name, value in regressions.coefficients(equation).items()
        ]

    def __str__(self) -> str:
        return "; ".join(np.format_float_positional(float(f"{x:.4g}")) for x in self.line)


def fit(
    data: pd.DataFrame,
    result: str,
    inputs: list[str],
    method: str = "huber",
    *,
    standardized: bool = False,
) -> Fit:
    """A regression. Under Huber's method, R² gives each case the weight that the fit gave it.

    Huber's method is the default because the 2016 paper says that the authors' software uses it.
    """
    found = regressions.fitted(data, result, inputs, method, standardized)
    line, y, misses = found.params, found.model.endog, found.resid
    weights = found.weights if method == "huber" else np.ones(len(y))
    unexplained = weights @ misses**2 / (weights @ (y - np.average(y, weights=weights)) ** 2)
    return Fit(line, 1 - unexplained, 1 - unexplained * (len(y) - 1) / (len(y) - len(line)))
