"""Comparing names whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import cache


def fold(text: str) -> str:
    """Lower the case, drop accents and make all dashes alike, keeping every letter in place."""
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


@cache
def _fold_character(character: str) -> str:
    kind = unicodedata.category(character)
    if kind == "Pd" or character == "−":
        return "-"
    if kind == "No":  # a raised footnote number
        return " "
    return unicodedata.normalize("NFKD", character.replace("’", "'"))[0].lower()[0]


def key(text: object) -> str:
    """A form in which two spellings of one name are equal."""
    return "".join(re.findall(r"[^\W_]|(?<=\d)\W(?=\d)", fold(str(text)))) or str(text).strip()
