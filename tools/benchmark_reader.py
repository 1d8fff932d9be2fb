"""Measure how the time to read a file grows with its size.

Run ``python tools/benchmark_reader.py``. A ratio of 10 is growth in step with the file.
"""

import csv
import io
import random
import time
from collections.abc import Callable

import openpyxl

from stablepop._reader import read_census

AGES = [f"{age} to {age + 4} years" for age in range(0, 85, 5)] + ["85 years and over"]
SEXES = ("Female", "Male")
YEARS = (2000, 2010, 2020)
USUAL_AREAS = 100  # the counties of a large state
REPEATS = 3


def _long_rows(areas: int, rng: random.Random) -> list[list[object]]:
    header: list[object] = ["Area", "Year", "Sex", "Age", "Population"]
    return [header] + [
        [f"County {area}", year, sex, age, rng.randrange(100_000)]
        for area in range(areas)
        for year in YEARS
        for sex in SEXES
        for age in AGES
    ]


def _wide_rows(areas: int, rng: random.Random) -> list[list[object]]:
    header: list[object] = ["Area", "Year", *(f"{sex} {age}" for sex in SEXES for age in AGES)]
    return [header] + [
        [f"County {area}", year, *(rng.randrange(100_000) for _ in header[2:])]
        for area in range(areas)
        for year in YEARS
    ]


def _as_csv(rows: list[list[object]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return out.getvalue().encode()


def _as_workbook(rows: list[list[object]]) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


WRITERS: dict[str, Callable[[int, random.Random], bytes]] = {
    "long": lambda areas, rng: _as_csv(_long_rows(areas, rng)),
    "wide": lambda areas, rng: _as_csv(_wide_rows(areas, rng)),
    "workbook": lambda areas, rng: _as_workbook(_wide_rows(areas, rng)),
}


def _seconds(content: bytes, areas: int) -> float:
    """The least processor time that it takes to read every area."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        table = read_census(content)
        times.append(time.process_time() - start)
        if table.shape != (areas * len(AGES), len(YEARS)):
            raise RuntimeError(f"The file was misread, as a table of shape {table.shape}.")
    return min(times)


def measure() -> dict[str, float]:
    """For each kind of file, the time for ten times the usual size over the time for the usual."""
    ratios = {}
    for kind, write in WRITERS.items():
        usual, large = (
            _seconds(write(areas, random.Random(areas)), areas)
            for areas in (USUAL_AREAS, 10 * USUAL_AREAS)
        )
        ratios[kind] = large / usual
    return ratios


if __name__ == "__main__":
    for kind, ratio in measure().items():
        print(f"{kind:9} {ratio:5.1f} times as long for 10 times the size")
