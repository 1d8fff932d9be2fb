"""Read tables of population by age as statistical offices publish them.

A file passes through four stages, none of which knows of any publisher:

1. bytes: `sources`
2. grid: `text` and `workbooks` make a `grid` of text cells
3. records: `layout`, `columns`, `fields`, `outline` and `context` find what each cell counts,
   and `records` gathers the cells of each age distribution
4. census table: `years`, `areas` and `traits` choose records, `groups`, `sexes` and `checks`
   read and check them, and `table` puts them together
"""

from stablepop._reader.census import read_census
from stablepop._reader.errors import AmbiguousFileError

__all__ = ["AmbiguousFileError", "read_census"]
