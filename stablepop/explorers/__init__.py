"""The lessons' live explorers. Each function returns a widget; make it a cell's last line."""

from stablepop.explorers._arrivals import arrivals
from stablepop.explorers._distances import distances
from stablepop.explorers._ergodicity import two_starts
from stablepop.explorers._lotka import lotka_equation
from stablepop.explorers._predictions import predictions
from stablepop.explorers._projection import projection
from stablepop.explorers._race import rate_race
from stablepop.explorers._settling import settling
from stablepop.explorers._shape import stable_shape
from stablepop.explorers._stability import stability
from stablepop.explorers._your_data import your_data

__all__ = [
    "arrivals",
    "distances",
    "lotka_equation",
    "predictions",
    "projection",
    "rate_race",
    "settling",
    "stability",
    "stable_shape",
    "two_starts",
    "your_data",
]
