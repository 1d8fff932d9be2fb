"""Sphinx's settings for the book. tools/build_book.py gathers the pages around this file."""

from typing import Any

project = html_title = "stablepop"
author = "the stablepop authors"
copyright = "2026, the stablepop authors"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # The lessons are saved with their outputs, which the tests check.
default_role = "code"
napoleon_google_docstring = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "sphinx_book_theme"
# The sidebar has a search box already. Without the empty list, the parent theme adds another.
html_theme_options = {"use_download_button": True, "navbar_persistent": []}
html_static_path = ["_static"]
html_css_files = ["book.css"]


def keep_bars(*event: Any) -> None:
    """In a docstring |x| is an absolute value, and not a reStructuredText substitution."""
    lines = event[-1]
    lines[:] = [line.replace("|", r"\|") for line in lines]


def keep_colons(app: Any, what: str, *event: Any) -> None:
    """Napoleon takes a property's words before a colon for its type. Give it an empty type."""
    lines = event[-1]
    if what in ("property", "attribute") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", keep_bars)
    app.connect("autodoc-process-docstring", keep_colons, priority=400)  # Before Napoleon.
