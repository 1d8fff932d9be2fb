"""Checks for the lessons' exercises, and the things that lessons hand out."""

from stablepop.exercises import _keys  # noqa: F401 (they register)
from stablepop.exercises._checking import check
from stablepop.exercises._handouts import flawed_report, invented_file, practice_file, turkish_file

__all__ = ["check", "flawed_report", "invented_file", "practice_file", "turkish_file"]
