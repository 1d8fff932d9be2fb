"""Checks for the lessons' exercises, and the two things that exercises hand out."""

from stablepop.exercises import _keys  # noqa: F401 (they register)
from stablepop.exercises._checking import check
from stablepop.exercises._handouts import flawed_report, practice_file

__all__ = ["check", "flawed_report", "practice_file"]
