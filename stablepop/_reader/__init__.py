"""Read tables of population by age as statistical offices publish them.

`census.read_census` sends a file through three stages, none of which knows of any publisher:
`to_grid`, `to_records` and `to_table`. All three use `language` to understand a cell.
`by_hand.census_table` is told what the first two would guess, and shares the third.
"""

from stablepop._reader.by_hand import census_table
from stablepop._reader.census import read_census
from stablepop._reader.errors import AmbiguousFileError

__all__ = ["AmbiguousFileError", "census_table", "read_census"]
