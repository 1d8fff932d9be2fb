"""Refitting a printed equation, with its R²."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop import regressions
from stablepop._ledger.comparison import Figure

METHODS = {"ols": "Least squares", "huber": "Huber's method"}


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
        return "; ".join(np.format_float_positional(float(f"{x:.4g}"), trim="-") for x in self.line)


def fit(
    data: pd.DataFrame,
    result: str,
    inputs: list[str],
    method: str,
    *,
    standardized: bool = False,
) -> Fit:
    """A regression. Under Huber's method, R² gives each case the weight that the fit gave it."""
    found = regressions.fitted(data, result, inputs, method, standardized)
    line, y, misses = found.params, found.model.endog, found.resid
    weights = found.weights if method == "huber" else np.ones(len(y))
    unexplained = weights @ misses**2 / (weights @ (y - np.average(y, weights=weights)) ** 2)
    return Fit(line, 1 - unexplained, 1 - unexplained * (len(y) - 1) / (len(y) - len(line)))


def nearer_fit(data: pd.DataFrame, result: str, equation: str, r2: str) -> tuple[list[Figure], str]:
    """For a paper that names no method: the figures of the nearer one, and words that say so."""
    inputs = list(regressions.coefficients(equation).index.drop("intercept"))
    fits = {method: fit(data, result, inputs, method) for method in METHODS}
    found = {method: [*x.beside(equation), Figure(r2, x.r2)] for method, x in fits.items()}
    nearer, other = sorted(found, key=lambda method: max(x.gap for x in found[method]))
    return found[nearer], (
        f"The paper names no method, so we tried two. {METHODS[nearer]} is the nearer, and is "
        f"shown. {METHODS[other]} gives {fits[other]}; {fits[other].r2:.3f}."
    )
