"""How large a file may be."""

from stablepop._tables.errors import StablePopError

MAX_BYTES = 200_000_000  # of a file, and of what a workbook or a gzip file unpacks to
MAX_CELLS = 50_000_000  # of a file, counting the empty cells that square its tables
MAX_COLUMNS = 20_000

_ADVICE = "Download or save only the areas and years you need."


def check_bytes(count: int, name: str, verb: str = "holds") -> None:
    """Refuse a file of too many bytes."""
    if count > MAX_BYTES:
        raise StablePopError(
            f"{name} {verb} more than the limit of {MAX_BYTES / 1e6:g} MB.", remedy=_ADVICE
        )


def check_cells(count: int, columns: int, name: str) -> None:
    """Refuse a table of too many cells or columns."""
    if count > MAX_CELLS or columns > MAX_COLUMNS:
        raise StablePopError(
            f"{name} goes past the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns.",
            remedy=_ADVICE,
        )
