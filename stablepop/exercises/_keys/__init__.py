"""The exercises' keys, a module for each lesson. Students' copies call them by name.

`earlier` has those that only earlier editions of the lessons use.
"""

from stablepop.exercises._keys import (  # noqa: F401 (they register)
    earlier,
    lesson_00,
    lesson_01,
    lesson_02,
    lesson_02b,
    lesson_03,
    lesson_04,
    lesson_05,
    lesson_06,
    lesson_07,
    lesson_08,
    lesson_09,
    lesson_10,
)
