"""Distances that never rise: the family of Ediev (2003), with Kullback's as one member.

The distance to the stable equivalent is `stablepop.distance_to_stable`.
"""

from stablepop.ediev._deviations import convex_difference, dead_zone, power
from stablepop.ediev._distances import distance_between, potentials, relative_sizes
from stablepop.ediev._standard import (
    distance_table,
    relative_distance,
    standard_distance,
    standard_potentials,
    structural_change,
)

__all__ = [
    "convex_difference",
    "dead_zone",
    "distance_between",
    "distance_table",
    "potentials",
    "power",
    "relative_distance",
    "relative_sizes",
    "standard_distance",
    "standard_potentials",
    "structural_change",
]
