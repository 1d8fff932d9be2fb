"""Checks for the lessons' exercises. Each computes its answer from the package."""

from stablepop.exercises import _projection, _stability, _theory  # noqa: F401 (they register)
from stablepop.exercises._checking import check

__all__ = ["check"]
