"""Stage 1, bytes to grid: any file becomes rows of text cells, a grid for each sheet.

`sources` loads and decodes, `text` and `workbooks` cut into cells, and `grid` holds the result.
"""

from stablepop._reader.to_grid.grid import Grid
from stablepop._reader.to_grid.sources import File, decode
from stablepop._reader.to_grid.text import text_grid
from stablepop._reader.to_grid.workbooks import is_workbook, workbook_grids


def grids_of(file: File, encoding: str | None, notes: list[str]) -> list[Grid]:
    if isinstance(file.content, bytes) and is_workbook(file.content):
        return workbook_grids(file.content, file.name)
    return [text_grid(decode(file, encoding, notes), file.name)]
