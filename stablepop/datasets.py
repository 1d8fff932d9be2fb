"""The bundled data: UN figures for 236 countries, 1950-2020, and the papers' tables.

Everything loads offline. A country is an everyday name or an ISO code, in any letter case.
The file datasets/README.md gives the sources, licences and changes.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from stablepop import _bundle, _checks
from stablepop._ages import regroup
from stablepop._errors import StablePopError, unknown
from stablepop._names import country_code, country_name, country_table, plain

__all__ = [
    "census",
    "countries",
    "death_rates",
    "example_file",
    "fertility",
    "paper_census",
    "paper_fertility",
    "paper_table",
]

_YEARS = range(1950, 2021)


@cache
def _un(name: str, keys: int) -> pd.DataFrame:
    path = _bundle.folder("datasets") / "un" / f"{name}.csv.gz"
    table = pd.read_csv(path, index_col=list(range(keys))).astype(float)
    return table.set_axis(pd.Index(table.columns.astype(int), name="age"), axis=1)


def _year(year: int) -> int:
    if _checks.whole(year, "The year") not in _YEARS:
        raise StablePopError(f"The bundled data run from 1950 to 2020, so there is no {year}.")
    return int(year)


def countries() -> pd.DataFrame:
    """Every bundled country by name, with its ISO codes and whether it has death rates."""
    table = country_table().reset_index()
    table["has_death_rates"] = table["iso3"].isin(_un("death_rates", 3).index.unique("iso3"))
    table = table.set_index("name").sort_index(key=lambda names: names.map(plain))
    return table[["iso3", "iso2", "has_death_rates"]]


def census(
    country: str | Sequence[str] | None = None, *, sex: str = "both", open_age: int = 85
) -> pd.DataFrame:
    """The UN's estimates by five-year age group, every five years from 1950 to 2020.

    Parameters
    ----------
    country : str or list of str, optional
        One country, or several for a table with an `area` level. By default all of them.
    sex : {"both", "female", "male", "each"}
        "both" adds the sexes up; "each" keeps them in a `sex` level.
    open_age : int
        Where the open group starts, up to 100.

    Examples
    --------
    >>> int(census("Austria")[2000].sum())
    8012929
    """
    if sex not in (choices := ("both", *_checks.SEXES, "each")):
        raise unknown("sex", sex, choices)
    if country is None:
        country = list(countries().index)
    several = pd.api.types.is_list_like(country)
    codes = list(dict.fromkeys(map(country_code, country if several else [country])))
    if not codes:
        raise StablePopError("The list of countries is empty.")
    table = _un("population", 3)
    all_codes, years = table.index.unique("iso3"), table.index.unique("year")
    counts = table.to_numpy().reshape(len(all_codes), len(years), 2, -1)
    counts = counts[all_codes.get_indexer(codes)].transpose(0, 2, 3, 1)  # area, sex, age, year

    levels = {"area": list(country_table().loc[codes, "name"])} if several else {}
    if sex == "each":
        levels["sex"] = list(_checks.SEXES)
    else:
        counts = counts.sum(axis=1) if sex == "both" else counts[:, _checks.SEXES.index(sex)]
    index = table.columns
    if levels:
        index = pd.MultiIndex.from_product([*levels.values(), index], names=[*levels, "age"])
    return regroup(pd.DataFrame(counts.reshape(-1, len(years)), index, years), open_age=open_age)


def fertility(country: str, year: int) -> pd.Series:
    """Births a woman a year, for the age groups 10-14 to 50-54, in any year from 1950 to 2020.

    Examples
    --------
    >>> round(5 * float(fertility("Austria", 1985).sum()), 3)  # the total fertility rate
    1.482
    """
    rates = _un("fertility_per_1000", 2).loc[(country_code(country), _year(year))]
    return (rates / 1000).rename("fertility")


def death_rates(country: str, year: int, *, sex: str = "female") -> pd.Series:
    """Deaths a person a year at ages 0, 1-4, 5-9, ... 100+, for 187 countries.

    The source has every tenth year. Years between are interpolated on a straight line.
    """
    if sex not in _checks.SEXES:
        raise unknown("sex", sex, _checks.SEXES)
    code, table = country_code(country), _un("death_rates", 3)
    if code not in table.index:
        raise StablePopError(
            f"There are no death rates for {country_name(code)}. The column "
            "has_death_rates of datasets.countries() shows which countries have them."
        )
    before, part = divmod(_year(year), 10)
    rates = table.loc[(code, before * 10, sex)]
    if part:
        rates = rates + (table.loc[(code, before * 10 + 10, sex)] - rates) * part / 10
    return rates.copy().rename("death rate")


def paper_table(name: str) -> pd.DataFrame:
    """A table from one of the papers, as printed, misprints included.

    Parameters
    ----------
    name : str
        The name of a file in datasets/papers without its ending, such as "st_counties". An
        unknown name gets the list.
    """
    files = {path.stem: path for path in (_bundle.folder("datasets") / "papers").glob("*.csv")}
    if name not in files:
        raise unknown("table", name, sorted(files))
    return pd.read_csv(files[name])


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
    names = {plain(name): name for name in places}
    names |= {"us": places[1], "usa": places[1], "whitman": places[2], "aut": places[3]}
    found = names.get(plain(str(place)))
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
