"""Comparing a student's answer with the right one, and with the usual wrong ones."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import StablePopError, unknown

Value: TypeAlias = float | pd.Series


@dataclass(frozen=True)
class Key:
    """An exercise's answer, computed by the package."""

    right: Value
    hint: str
    """Shown for a wrong answer that is none of the `slips`. It must not give the answer away."""

    slips: Mapping[str, Value] = field(default_factory=dict)
    """What to say, for each answer that a likely mistake would give."""

    tolerance: float = 1e-3
    """Relative. It allows for an answer typed in to four figures."""


EXERCISES: dict[str, Callable[..., Key]] = {}


def exercise(key: Callable[..., Key]) -> Callable[..., Key]:
    """Make a function the key to the exercise of its name. Students' copies use that name."""
    EXERCISES[key.__name__] = key
    return key


@dataclass(frozen=True, repr=False)
class Feedback:
    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


def _matches(answer: Value, value: Value, tolerance: float) -> bool:
    if isinstance(value, pd.Series):
        if not isinstance(answer, pd.Series) or set(answer.index) != set(value.index):
            return False
        answer = checks.floats(answer.reindex(value.index))
    return bool(np.allclose(answer, value, rtol=tolerance, atol=1e-12))


def _rounded(value: Value, figures: int) -> Value:
    """To so many significant figures."""
    return np.round(value, figures - 1 - int(np.floor(np.log10(np.max(np.abs(value)) or 1))))


def _wrong_kind(answer: Any, right: Value) -> str:
    """Why the answer cannot be compared at all, if it cannot."""
    if not isinstance(right, pd.Series):
        if isinstance(answer, bool) or not isinstance(answer, Real):
            return f"The answer is one number, and yours is of type {type(answer).__name__}."
        return (
            "Your answer is NaN: look for a label that does not match." if answer != answer else ""
        )
    if not isinstance(answer, pd.Series):
        return f"The answer is a pandas Series, and yours is of type {type(answer).__name__}."
    if answer.index.has_duplicates or set(answer.index) != set(right.index):
        return (
            f"The answer has {len(right)} rows, indexed by {right.index.name} from "
            f"{right.index[0]} to {right.index[-1]}. Yours has other rows."
        )
    return "Your answer has missing values: look for labels that do not match." * answer.hasnans


def check(name: str, answer: object, **given: object) -> Feedback:
    """Say whether an answer is right and, if not, what the likely slip is. It never reveals it.

    Parameters
    ----------
    name : str
        The exercise.
    answer
        The student's result. `...` or None means that it has not been tried yet.
    **given
        What the student chose, such as ``country="Peru"``.

    Examples
    --------
    >>> check("cohort_ratio", ..., country="Peru")
    Not answered yet. Replace the ... with your answer and run the cell again.
    """
    if name not in EXERCISES:
        raise unknown("exercise", name, EXERCISES)
    needed = list(inspect.signature(EXERCISES[name]).parameters)
    if set(given) != set(needed):
        wanted = "".join(f", {parameter}=..." for parameter in needed)
        raise StablePopError(f"Call it as check({name!r}, answer{wanted}).")
    if answer is ... or answer is None:
        message = "Not answered yet. Replace the ... with your answer and run the cell again."
        return Feedback(False, message)

    key = EXERCISES[name](**given)
    if isinstance(answer, np.ndarray) and answer.ndim == 0:
        answer = answer.item()
    if fault := _wrong_kind(answer, key.right):
        return Feedback(False, f"✗ Not yet. {fault}")
    if _matches(answer, key.right, key.tolerance):
        return Feedback(True, "✓ Correct.")
    slips = {
        **key.slips,
        "Yours is 100 times too large: give a fraction, not a percentage.": 100 * key.right,
        "The size is right but the sign is not.": -key.right,
    }
    advice = [text for text, value in slips.items() if _matches(answer, value, key.tolerance)]
    if not advice and any(_matches(answer, _rounded(key.right, n), 1e-9) for n in (2, 3, 4)):
        advice = ["That looks like the right answer, rounded. Give it with all its digits."]
    if not advice and _matches(answer, key.right, 10 * key.tolerance):
        advice = [f"You are close. Do not round along the way. {key.hint}"]
    return Feedback(False, f"✗ Not yet. {advice[0] if advice else key.hint}")
