"""Census tables: their checks, ages, names and errors, as stacks of areas, and as CSV."""
