"""Swanson, Tedrow and Baker (2016). Only Austria's inputs are printed; the rest is on UN data."""

from collections.abc import Iterator

from stablepop._ledger.baker_2016 import analytic, equations, populations
from stablepop._ledger.comparison import Claim

KEY, PAPER = "2016", "Swanson, Tedrow and Baker 2016"


def claims() -> Iterator[Claim]:
    for part in (populations, equations, analytic):
        yield from part.claims()
