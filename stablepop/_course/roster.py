"""The roster: a CSV file with the columns `student` and `country`."""

import csv
import io
import random
import unicodedata
from collections import Counter
from pathlib import Path

from stablepop import datasets
from stablepop._course.files import as_cell, new_sheet
from stablepop._tables.errors import StablePopError, located
from stablepop.datasets._names import country_name


def student_key(name: str) -> str:
    """The same for "José Pérez" on a roster and "jose_perez" as a file's name."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    # Only Latin accents are dropped: in other scripts the marks tell names apart.
    kept = (c for c in letters if unicodedata.category(c)[0] in "LMN")
    return "".join(c for c in kept if not "\u0300" <= c <= "\u036f") or name


def _table(path: Path) -> tuple[list[list[str]], str]:
    """The rows, all as wide as the first, and the sign between their cells."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        header, *rows = list(csv.reader(io.StringIO(text), delimiter=delimiter)) or [[]]
    except (UnicodeError, csv.Error) as error:
        raise StablePopError(
            f"{path} is not a CSV file in UTF-8.", remedy='Save it as "CSV UTF-8".'
        ) from error
    if "student" not in _names(header):
        raise StablePopError(
            f"{path} has no column called student.", remedy="Name the columns on its first line."
        )
    for line, row in enumerate(rows, 2):
        if any(row[len(header) :]):
            raise StablePopError(
                f"Line {line} of {path} has more cells than the first line.",
                remedy="Put a name that holds a comma in double quotes.",
            )
    return [header, *((row + [""] * len(header))[: len(header)] for row in rows)], delimiter


def _names(header: list[str]) -> list[str]:
    return [name.strip().lower() for name in header]


def _countries(table: list[list[str]], path: Path) -> dict[str, str]:
    """Each student's country, or "" if they have none."""
    countries: dict[str, str] = {}
    lines: dict[str, int] = {}
    for line, row in enumerate(table[1:], 2):
        cells = dict(zip(_names(table[0]), map(str.strip, row), strict=True))
        student, country = cells["student"].removeprefix("'"), cells.get("country", "")
        if not student:
            continue
        if (first := lines.setdefault(student_key(student), line)) != line:
            raise StablePopError(
                f"Lines {first} and {line} of {path} both name {student}.",
                remedy="Tell them apart, here and in the names of their files.",
            )
        try:
            countries[student] = country and country_name(country)
        except StablePopError as error:
            raise located(f"Line {line} of {path}", error) from None
    if not countries:
        raise StablePopError(f"{path} names no student.")
    return countries


def read_roster(path: Path) -> dict[str, str]:
    table, _ = _table(path)
    if "country" not in _names(table[0]):
        raise StablePopError(
            f"{path} has no column called country.", remedy="`stablepop deal` adds it."
        )
    return _countries(table, path)


def usable_countries() -> list[str]:
    """Those for which every exercise works: with death rates, and over a million people."""
    sizes = datasets.census()[2020].groupby("area").sum()
    return [
        name for name in datasets.countries().query("has_death_rates").index if sizes[name] > 1e6
    ]


def deal(path: Path) -> dict[str, str]:
    """Give a country to each student who has none, and return those. None repeats needlessly."""
    table, delimiter = _table(path)
    if "country" not in _names(table[0]):
        table = [[*row, "" if line else "country"] for line, row in enumerate(table)]
    uses = Counter(_countries(table, path).values())
    student, country = map(_names(table[0]).index, ["student", "country"])
    deck, dealt = usable_countries(), {}
    random.shuffle(deck)
    for row in table[1:]:
        if row[student].strip() and not row[country].strip():
            row[country] = dealt[row[student]] = min(deck, key=uses.__getitem__)
            uses[row[country]] += 1
    if dealt:
        for row in table:
            row[student] = as_cell(row[student])
        with new_sheet(path) as sheet:
            csv.writer(sheet, delimiter=delimiter).writerows(table)
    return dealt
