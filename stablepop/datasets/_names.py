"""Finding a country from the name or code that somebody typed."""

import difflib
import re
from functools import cache

import pandas as pd

from stablepop._tables.errors import StablePopError, shown
from stablepop._tables.names import key
from stablepop.datasets import _bundle


def country_key(name: str) -> str:
    """The key of a name, with "&" and "St" spelt out and "the" left off."""
    text = re.sub(r"\bthe\b", "", name.casefold().replace("&", " and "))
    return key(re.sub(r"\bst\b", "saint", text))


@cache
def country_table() -> pd.DataFrame:
    path = _bundle.folder("datasets") / "un" / "countries.csv"
    return pd.read_csv(path, index_col="iso3", keep_default_na=False)  # Namibia is "NA".


@cache
def _codes() -> dict[str, str]:
    return {
        country_key(name): row.Index
        for row in country_table().itertuples()
        for name in (row.Index, row.iso2, row.name, *row.other_names.split(";"))
        if name
    }


def country_code(name: object) -> str:
    """The three-letter ISO code, or an error that suggests what may have been meant."""
    if not isinstance(name, str):
        raise StablePopError(f"A country is a name or an ISO code in quotes, not {shown(name)}.")
    typed, codes = country_key(name), _codes()
    if typed in codes:
        return codes[typed]
    names = [known for known in codes if len(known) > 3]
    close = [known for known in names if len(typed) > 2 and typed in known]
    close += difflib.get_close_matches(typed, names, cutoff=0.65)
    guesses = list(dict.fromkeys(country_table().at[codes[known], "name"] for known in close))
    advice = f"Did you mean {' or '.join(map(repr, guesses[:4]))}? " if guesses else ""
    raise StablePopError(
        f"There is no country {name!r}.", remedy=f"{advice}datasets.countries() lists all."
    )


def country_name(name: object) -> str:
    """The name under which a country appears in tables."""
    return country_table().at[country_code(name), "name"]
