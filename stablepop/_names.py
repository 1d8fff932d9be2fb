"""Finding a country from the name or code that somebody typed."""

import difflib
import re
import unicodedata
from functools import cache

import pandas as pd

from stablepop import _bundle
from stablepop._errors import StablePopError


def plain(name: str) -> str:
    """A name without case, accents, punctuation or "the"."""
    text = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    text = re.sub(r"\bst\b", "saint", re.sub(r"\bthe\b", "", text))
    return "".join(letter for letter in text if letter.isalnum())


@cache
def country_table() -> pd.DataFrame:
    path = _bundle.folder("datasets") / "un" / "countries.csv"
    return pd.read_csv(path, index_col="iso3", keep_default_na=False)  # Namibia is "NA".


@cache
def _codes() -> dict[str, str]:
    return {
        plain(name): row.Index
        for row in country_table().itertuples()
        for name in (row.Index, row.iso2, row.name, *row.other_names.split(";"))
        if name
    }


def country_code(name: object) -> str:
    """The three-letter ISO code, or an error that suggests what may have been meant."""
    if not isinstance(name, str):
        raise StablePopError(f"A country is a name or an ISO code in quotes, not {name!r}.")
    key, codes = plain(name), _codes()
    if key in codes:
        return codes[key]
    names = [known for known in codes if len(known) > 3]
    close = [known for known in names if len(key) > 2 and key in known]
    close += difflib.get_close_matches(key, names, cutoff=0.65)
    guesses = list(dict.fromkeys(country_table().at[codes[known], "name"] for known in close))
    advice = f"Did you mean {' or '.join(map(repr, guesses[:4]))}? " if guesses else ""
    raise StablePopError(f"There is no country {name!r}. {advice}datasets.countries() lists all.")


def country_name(name: object) -> str:
    """The name under which a country appears in tables."""
    return country_table().at[country_code(name), "name"]
