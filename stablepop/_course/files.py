"""Writing files so that nothing is lost, and nothing is misread by a spreadsheet."""

import itertools
import os
import re
from pathlib import Path
from typing import TextIO

from stablepop._tables.export import as_text

_LONGEST = 30_000  # A longer cell spills into the rows below it in Excel.


def set_aside(path: Path) -> Path:
    """Rename "name.ext" to the first of "name.old-1.ext", "name.old-2.ext"... that is free."""
    names = (path.with_stem(f"{path.stem}.old-{number}") for number in itertools.count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


def new_sheet(path: Path) -> TextIO:
    """Open a CSV file, with the mark that tells Excel it is UTF-8. An earlier one is set aside."""
    if path.is_file():
        print(f"The earlier {path.name} is now {set_aside(path).name}.")
    return path.open("x", encoding="utf-8-sig", errors="replace", newline="")


def as_cell(text: str) -> str:
    """Text that a spreadsheet will show, and neither run nor convert."""
    if len(text) > _LONGEST:
        text = f"{text[:_LONGEST]} [cut short: the notebook has the rest]"
    # A spreadsheet would show 007 as 7, 3/4 as a date, and a long number rounded.
    if re.fullmatch(r"\d[\d ,./:%eE-]*", text) and not re.fullmatch(r"[1-9]\d{0,10}", text):
        return f"'{text}"
    return as_text(text)
