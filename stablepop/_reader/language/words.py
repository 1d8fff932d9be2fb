"""The words in a label."""

import re
from functools import lru_cache

from stablepop._reader.language import vocabulary as v
from stablepop._tables.names import fold

PLAIN = v.TOTAL | v.COUNT | v.FILLER | v.AGE | v.GROUP | v.SEX | v.YEAR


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


def is_plain(text: str) -> bool:
    """Whether a label says no more than "population" or "total"."""
    return words(text) <= PLAIN


def is_code(text: str) -> bool:
    """Whether a label looks like "06", "AT" or "E0800035" rather than a name."""
    return " " not in text and (any(map(str.isdigit, text)) or (len(text) < 4 and text.isupper()))
