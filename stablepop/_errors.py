"""What the package raises and warns with."""

import difflib
from collections.abc import Iterable

Problems = dict[int, str]
"""What is wrong with each faulty area of a stack, by its position in the stack."""


class StablePopError(ValueError):
    """Input that cannot be used, or a quantity that does not exist. The message says which."""


class StablePopWarning(UserWarning):
    """A result that was computed but may mislead. The message says why."""


def refuse(problems: Problems) -> None:
    """Raise the first problem, if there is one."""
    for message in problems.values():
        raise StablePopError(message)


def unknown(kind: str, name: object, known: Iterable[str]) -> StablePopError:
    """The error for a name that is not among the known ones."""
    known = list(known)
    close = difflib.get_close_matches(str(name), known, n=1)
    guess = f" Did you mean {close[0]!r}?" if close else ""
    return StablePopError(f"There is no {kind} {name!r}.{guess} The names are: {', '.join(known)}.")
