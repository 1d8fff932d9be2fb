"""Tools for maintainers. Run each from the top of the repository: python -m tools.NAME."""
