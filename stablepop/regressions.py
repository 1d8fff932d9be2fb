"""The regressions that the papers publish, with their coefficients as printed.

Only `refit` needs statsmodels, and imports it when called.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import StablePopError, StablePopWarning, unknown

__all__ = ["coefficients", "equations", "predict", "refit"]

_UNITS = {
    "initial_s": "0 to 1",
    "initial_rate": "a year",
    "initial_mean_age": "years",
    "life_expectancy": "years",
    "migration_index": "mean ratio at ages 20-34",
    "natural_increase": "per 1,000 a year",
    "tfr": "children a woman",
}


@dataclass(frozen=True)
class _Equation:
    result: str
    source: str
    intercept: float
    slopes: dict[str, float]
    misprint: str = ""


_EQUATIONS = {
    "time_from_s": _Equation(
        "years to S = 0.01, in ten-year steps",
        "Swanson and Tedrow 2013, section 5",
        31.42,
        {"initial_s": 861.53},
    ),
    "time_from_components": _Equation(
        "years to S = 0.000001, in five-year steps",
        "Swanson, Tedrow and Baker 2016, equation 12",
        -824.79,
        {"life_expectancy": 6.73, "migration_index": 927.84, "tfr": -69.82},
    ),
    "r_from_natural_increase": _Equation(
        "r per 1,000 a year",
        "Swanson and Tedrow, revised, section VI; 2016, equation 13",
        -1.1719,
        {"natural_increase": 1.0532},
    ),
    "r_from_initial_rate_counties": _Equation(
        "r a year", "Swanson and Tedrow, revised, section VI", -0.0036, {"initial_rate": 0.9561}
    ),
    "r_from_initial_rate_countries": _Equation(
        "r a year",
        "Swanson, Tedrow and Baker 2016, equation 14",
        -0.0096,
        {"initial_rate": 1.778},
        "The slope 1.778 is probably a misprint of 1.178: a refit of its countries gives 1.177.",
    ),
    "r_from_components": _Equation(
        "r a year",
        "Swanson, Tedrow and Baker 2016, equation 15",
        -0.1227,
        {
            "initial_rate": 0.2922,
            "life_expectancy": 0.0002,
            "migration_index": 0.0767,
            "tfr": 0.0128,
        },
    ),
    "r_from_mean_age": _Equation(
        "r a year",
        "Swanson 2024, equation 7",
        -0.01065,
        {"initial_mean_age": 0.0000315, "initial_rate": 1.19615},
    ),
    "stable_mean_age": _Equation(
        "mean age at stability, in years",
        "Swanson 2024, equation 8",
        13.315,
        {"initial_mean_age": 0.8272, "initial_rate": -192.34},
    ),
}


def _find(name: str) -> _Equation:
    if name not in _EQUATIONS:
        raise unknown("equation", name, _EQUATIONS)
    return _EQUATIONS[name]


def equations() -> pd.DataFrame:
    """Every equation by name: its `result`, `formula`, `inputs`, `source` and any `misprint`."""

    def row(equation: _Equation) -> dict[str, str]:
        terms = (
            f" {'−' if slope < 0 else '+'} {np.format_float_positional(abs(slope))} × {name}"
            for name, slope in equation.slopes.items()
        )
        return {
            "result": equation.result,
            "formula": f"{equation.intercept}{''.join(terms)}",
            "inputs": ", ".join(f"{name} ({_UNITS[name]})" for name in equation.slopes),
            "source": equation.source,
            "misprint": equation.misprint,
        }

    rows = {name: row(equation) for name, equation in _EQUATIONS.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")


def coefficients(name: str) -> pd.Series:
    """An equation's intercept and slopes, as printed."""
    equation = _find(name)
    return pd.Series({"intercept": equation.intercept, **equation.slopes}, name="printed")


def _columns(data: pd.DataFrame | Mapping[str, float], names: Sequence[str]) -> pd.DataFrame:
    table = data if isinstance(data, pd.DataFrame) else pd.DataFrame([dict(data)])
    for name in names:
        if name not in table.columns:
            unit = f" ({_UNITS[name]})" if name in _UNITS else ""
            raise StablePopError(f"The data have no {name!r}{unit}. Needed: {', '.join(names)}.")
    values = checks.floats(table[list(names)])
    for row, column in np.argwhere(~np.isfinite(values)):
        raise StablePopError(
            f"{names[column]} is missing or not a number for {table.index[row]!r}.",
            remedy="Drop such rows first, for instance with dropna().",
        )
    return pd.DataFrame(values, index=table.index, columns=names)


def predict(name: str, data: pd.DataFrame | Mapping[str, float]) -> pd.Series | float:
    """Apply a published equation, as printed. One with a suspected misprint warns.

    Parameters
    ----------
    name : str
        One of `equations()`, which also gives the units.
    data : DataFrame or dict
        The inputs, named as in the result of `summarize`. A dict of numbers gives one number.

    Examples
    --------
    >>> round(predict("time_from_s", {"initial_s": 0.10573}))  # Alaska
    123
    """
    equation = _find(name)
    inputs = _columns(data, list(equation.slopes))
    for column in ("initial_s", "initial_rate"):
        if column in inputs and inputs[column].abs().max() > 1:
            raise StablePopError(
                f"{column} is above 1.", remedy="Give it as a fraction, not a percentage."
            )
    if equation.misprint:
        warnings.warn(f"{equation.source}: {equation.misprint}", StablePopWarning, stacklevel=2)
    result = equation.intercept + inputs @ pd.Series(equation.slopes)
    return result.rename(name) if isinstance(data, pd.DataFrame) else float(result.iloc[0])


def refit(
    data: pd.DataFrame,
    result: str,
    inputs: Sequence[str],
    *,
    method: str = "ols",
    standardized: bool = False,
) -> pd.Series:
    """The intercept and slopes of a linear regression, fitted by statsmodels.

    Parameters
    ----------
    data : DataFrame
    result : str
        The column to predict.
    inputs : list of str
        The columns to predict it from.
    method : {"ols", "huber"}
        Ordinary least squares, or Huber's method, which gives outliers less weight.
    standardized : bool
        Measure every column in standard deviations from its mean, so that slopes compare.
    """
    return fitted(data, result, inputs, method, standardized).params.rename(method)


def fitted(
    data: pd.DataFrame, result: str, inputs: Sequence[str], method: str, standardized: bool
) -> Any:
    """The whole of statsmodels' result, for `refit` and for the ledger's R²."""
    if method not in ("ols", "huber"):
        raise unknown("method", method, ("ols", "huber"))
    names = [inputs] if isinstance(inputs, str) else list(inputs)
    table = _columns(data, [result, *names])
    if len(table) <= len(names) + 1 or not table.std().all():
        raise StablePopError("A fit needs more rows than coefficients, and no constant column.")
    scores = (table - table.mean()) / table.std()
    if np.linalg.matrix_rank(scores[names]) < len(names):
        raise StablePopError("One input follows from the others, so no single fit is best.")
    table = scores if standardized else table

    from statsmodels.regression.linear_model import OLS
    from statsmodels.robust.robust_linear_model import RLM

    design = table[names].assign(intercept=1.0)[["intercept", *names]]
    return (OLS if method == "ols" else RLM)(table[result], design).fit()
