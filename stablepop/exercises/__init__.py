"""Checks for the lessons' exercises. Each computes its answer from the package."""

from stablepop.exercises import (  # noqa: F401 (they register)
    _projection,
    _replication,
    _stability,
    _theory,
)
from stablepop.exercises._checking import check

__all__ = ["check"]
