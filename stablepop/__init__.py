"""Stable population theory: the package behind the course."""

from stablepop._errors import StablePopError, StablePopWarning

__all__ = ["StablePopError", "StablePopWarning"]
