"""A matrix from two counts: Hamilton-Perry for one area, and `summarize` for many."""
