"""A census table of many areas as stacks of arrays, one stack for each set of age groups."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import StablePopError

CELLS_AT_ONCE = 300_000
"""Matrix entries in one stack, about 1,000 areas. It bounds the memory and suits the cache."""


@dataclass(frozen=True)
class Stack:
    """Areas that have the same rows."""

    positions: np.ndarray
    """Of the areas, in order of first appearance in the table."""

    index: pd.Index
    """The rows that each has. Not checked yet."""

    counts: np.ndarray
    """By year, area and row."""

    rows: np.ndarray
    """Where each row of each area is in the table."""


def with_areas(census: pd.DataFrame) -> pd.DataFrame:
    """The table with an area level. One area takes the name that `read_census` found, if any."""
    if census.empty:
        raise StablePopError("The census table has no rows.")
    names = list(census.index.names)
    if census.index.nlevels == 1 or names == ["sex", "age"]:
        return pd.concat({census.attrs.get("area") or "area": census}, names=["area"])
    if names not in (["area", "age"], ["area", "sex", "age"]):
        raise StablePopError(
            f"The index has the levels {names}.",
            remedy="It needs area and age, or area, sex and age.",
        )
    return census


def split(census: pd.DataFrame, years: list[int]) -> tuple[pd.Index, Iterator[Stack]]:
    """The names of the areas, and their stacks."""
    census = with_areas(census)
    area, seen = pd.factorize(census.index.codes[0])
    if (seen < 0).any():
        raise StablePopError("Some rows have no area name.", remedy="Name them or drop them.")
    # Within an area, rows go in the order of their labels, whatever their order in the table.
    keys = [
        np.append(_ranks(level), -1)[codes]
        for level, codes in zip(census.index.levels[1:], census.index.codes[1:], strict=True)
    ]
    order = np.lexsort([*keys[::-1], area])
    labels = np.transpose(keys)[order]
    counts = checks.floats(census[years])[order]
    starts = np.searchsorted(area[order], np.arange(len(seen) + 1)).tolist()

    layouts: dict[bytes, list[int]] = {}
    for position in range(len(seen)):
        rows = labels[starts[position] : starts[position + 1]]
        layouts.setdefault(rows.tobytes(), []).append(position)

    def stacks() -> Iterator[Stack]:
        for members in layouts.values():
            first, last = starts[members[0]], starts[members[0] + 1]
            index = census.index[order[first:last]].droplevel(0)
            size = max(1, CELLS_AT_ONCE // len(index) ** 2)
            for at in range(0, len(members), size):
                positions = members[at : at + size]
                rows = np.add.outer([starts[p] for p in positions], np.arange(len(index)))
                by_year = counts[rows].transpose(2, 0, 1)
                yield Stack(np.array(positions), index, by_year, order[rows])

    return census.index.levels[0][seen], stacks()


def _ranks(level: pd.Index) -> np.ndarray:
    """Each label's place in order. Numbers come before any stray text."""
    labels = level.tolist()
    order = sorted(range(len(labels)), key=lambda i: (isinstance(labels[i], str), labels[i]))
    return np.argsort(order)
