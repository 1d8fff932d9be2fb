"""Compare text whatever its case, accents and punctuation."""

import re
import unicodedata
from functools import cache, lru_cache

from stablepop._reader import vocabulary as v

PLAIN = v.TOTAL | v.COUNT | v.FILLER | v.AGE | v.GROUP | v.SEX | v.YEAR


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


def word_spans(text: str) -> list[tuple[str, int, int]]:
    """Each folded word or number with its start and end; "PopMale2020" holds three."""
    folded = fold(text)
    spans = []
    for match in re.finditer(r"[^\W\d_]+|\d+|%", folded):
        start, end = match.span()
        cuts = [i for i in range(start + 1, end) if text[i].isupper() and text[i - 1].islower()]
        if match[0][:3] in ("pop", "pob", "tot") and match[0][3:] in _GLUED:
            cuts = [start + 3]
        spans += [(folded[a:b], a, b) for a, b in zip([start, *cuts], [*cuts, end], strict=True)]
    return spans


_GLUED = v.MALE | v.FEMALE | {"total", "tot", "pop", "mas"}


@lru_cache(maxsize=2**14)
def words(text: str) -> frozenset[str]:
    """The folded words of a text, without its numbers."""
    return frozenset(word for word, _, _ in word_spans(text) if not word.isdigit())


def key(text: object) -> str:
    """A form in which two spellings of one name are equal."""
    return "".join(re.findall(r"[^\W_]|(?<=\d)\W(?=\d)", fold(str(text)))) or str(text).strip()


def is_plain(text: str) -> bool:
    """Whether a label says no more than "population" or "total"."""
    return words(text) <= PLAIN


def is_code(text: str) -> bool:
    """Whether a label looks like "06", "AT" or "E0800035" rather than a name."""
    return " " not in text and (any(map(str.isdigit, text)) or (len(text) < 4 and text.isupper()))
