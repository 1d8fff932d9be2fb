"""Census tables: their checks, doubts, ages, names and errors, as stacks of areas, and as CSV."""
