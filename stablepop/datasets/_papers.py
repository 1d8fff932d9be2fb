"""The tables that the papers print, and the example file of lesson 08."""

from pathlib import Path

import numpy as np
import pandas as pd

from stablepop._tables import checks
from stablepop._tables.errors import unknown
from stablepop.datasets import _bundle
from stablepop.datasets._names import country_key


def paper_table(name: str) -> pd.DataFrame:
    """A table from one of the papers, as printed, misprints included.

    Parameters
    ----------
    name : str
        The name of a file in datasets/papers without its ending, such as "st_counties". An
        unknown name gets the list.
    """
    files = {path.stem: path for path in (_bundle.folder("datasets") / "papers").glob("*.csv")}
    return pd.read_csv(files[checks.choice("table", name, sorted(files))])


def paper_census(place: str, *, as_printed: bool = False) -> pd.DataFrame:
    """The two counts that the papers use for Alaska, the United States, Whitman County or Austria.

    Parameters
    ----------
    place : str
        One of the four places.
    as_printed : bool
        Matters for Whitman County alone. The papers print its women as the whole population of
        2000. By default the table is as the census counted it.

    Examples
    --------
    >>> paper_census("Whitman County").sum().to_dict()
    {2000: 40740.0, 2010: 44776.0}
    """
    places = ["Alaska", "United States", "Whitman County", "Austria"]
    names = {country_key(name): name for name in places}
    names |= {"us": places[1], "usa": places[1], "whitman": places[2], "aut": places[3]}
    found = names.get(country_key(str(place)))
    if found is None:
        raise unknown("place in the papers called", place, places)
    if found == "Austria":
        rows = paper_table("stb2016_austria").rename(
            columns={"count_2000": 2000, "count_2005": 2005}
        )
        rows = rows.melt("age", [2000, 2005], var_name="year", value_name="count")
    elif found == "Whitman County" and not as_printed:
        rows = pd.read_csv(_bundle.folder("datasets") / "whitman_county_census.csv")
    else:
        rows = paper_table("st2013_censuses").query("area == @found")
    rows = rows.assign(age=_first_ages(rows["age"]), year=rows["year"].astype(int))
    return rows.pivot(index="age", columns="year", values="count").astype(float)


def paper_fertility() -> pd.Series:
    """Austria's fertility row for 2000-2005, from Swanson, Tedrow and Baker (2016, Table 1)."""
    rows = paper_table("stb2016_austria")
    ages = pd.Index(_first_ages(rows["age"]), name="age")
    return pd.Series(rows["fertility"].to_numpy(), index=ages, name="fertility")


def example_file() -> Path:
    """Whitman County's two counts, laid out as offices publish them, to try `read_census` on."""
    return _bundle.folder("datasets") / "whitman_example.csv"


def _first_ages(labels: pd.Series) -> np.ndarray:
    return labels.str.extract(r"(\d+)")[0].astype(int).to_numpy()
