"""Real files that were once misread or refused: the right figures, or a way to them."""

import csv
import os
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

from stablepop import (
    AmbiguousFileError,
    StablePopError,
    StablePopWarning,
    census_table,
    hamilton_perry,
    read_census,
    small_areas,
)

ROOT = os.environ.get("STABLEPOP_OUTSIDE_DATA")
FOLDER = Path(ROOT or "") / "more-files"
LINES = (FOLDER / "EXPECTED.csv").read_text("utf-8").splitlines() if ROOT else []
CASES = {case["file"]: case for case in csv.DictReader(LINES)}
IRISH = [FOLDER / f"cso_population{year}.csv" for year in (2016, 2022)]

pytestmark = pytest.mark.skipif(not ROOT, reason="STABLEPOP_OUTSIDE_DATA is not set")


def assert_known(counts, case):
    assert (counts.sum(), counts[0]) == (float(case["total"]), float(case["aged_0_4"]))


def options_of(case):
    return {"area": case["area"] or None, "year": int(case["year"]), "sex": case["sex"]}


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["duty"] == "read"])
def test_files_to_read(name):
    options = options_of(CASES[name])
    if name == "statssa_country.xlsx":
        with pytest.raises(AmbiguousFileError) as caught:
            read_census(FOLDER / name, **options)
        options["where"] = caught.value.choices["All of them added up"]
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", StablePopWarning)
        table = read_census(FOLDER / name, **options)
    assert_known(table[options["year"]], CASES[name])
    heaped = ["Whipple's index is 191" in str(doubt.message) for doubt in doubts]
    assert heaped == [True] * name.startswith("DDW")


def county_estimates(path):
    frame = pd.read_csv(path).query("YEAR == 1")
    ages = {f"AGE{age}{age + 4}_TOT": age for age in range(0, 85, 5)} | {"AGE85PLUS_TOT": 85}
    ages |= {"POPESTIMATE": "Total"}
    long = frame.rename(columns=ages).melt("CTYNAME", list(ages.values()), var_name="age")
    return census_table(long, age="age", count="value", year=2010, area="CTYNAME")


def canadian_census(path):
    frame = pd.read_csv(path)
    year, age, count = frame.columns[[7, 10, 13]]
    return census_table(frame, age=age, count=count, year=year, area="GEO_NAME")


def our_world_in_data(path):
    long = pd.read_csv(path).query("Year == 2020").melt(["Country name", "Year"])
    return census_table(long, age="variable", count="value", year="Year", area="Country name")


def japanese_census(path):
    frame = pd.read_csv(path)
    area, age, year, count = frame.columns[[1, 2, 5, 6]]
    frame = frame[(frame[year] > 2000) & (frame[age] != "総数")]  # The total has unknown ages.
    return census_table(frame, age=age, count=count, year=year, area=area)


BY_HAND = {
    "uscb_cc-est2019-agesex-33.csv": county_estimates,
    "statcan_census_98-400-X2016001.csv": canadian_census,
    "owid_population-and-demography.csv": our_world_in_data,
    "japan_estat_c03.csv": japanese_census,
}


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["duty"] == "by hand"])
def test_files_to_read_by_hand(name):
    case = CASES[name]
    assert_known(BY_HAND[name](FOLDER / name).loc[case["area"], int(case["year"])], case)


@pytest.mark.parametrize("name", BY_HAND)
def test_the_reader_points_to_the_route_and_guesses_no_meaning(name):
    codes = {"YEAR": {1: 2010}} if name.startswith("uscb") else None
    for options in ({}, options_of(CASES[name]) | {"codes": codes}):
        with pytest.raises(StablePopError, match="census_table") as caught:
            read_census(FOLDER / name, **options)
        assert not re.search(r"codes=\{[^}]*: ['\d]|no count of age|open group", str(caught.value))


def test_a_code_in_the_name_is_no_year():
    with pytest.raises(AmbiguousFileError, match="which year"):
        read_census(FOLDER / "DDW-2000C-13.xls")


def test_all_irish_counties_of_2011_add_up_to_the_published_total():
    assert read_census(FOLDER / "cso_population2011.csv")[2011].sum() == 4_588_252


def test_a_renamed_area_is_reported_and_can_be_joined():
    with pytest.warns(StablePopWarning, match="'Carlow' was found for 2022.*Carlow County Council"):
        read_census(IRISH, area="Carlow")
    joined = read_census(IRISH, area="Carlow", codes={"Carlow County Council": "Carlow"})
    assert joined.sum().to_dict() == {2016: 56_932, 2022: 61_968}


def test_unknown_ages_in_mexico():
    with pytest.warns(StablePopWarning, match="1.5 percentage points"):
        table = read_census(
            FOLDER / "inegi_Poblacion_01.xlsx", area="Estados Unidos Mexicanos", year=[2005, 2010]
        )
    assert "2,810,720 in 2005 (2.7%), 1,397,406 in 2010 (1.2%)" in " ".join(table.attrs["notes"])


def test_ireland_in_four_calls():
    with pytest.warns(StablePopWarning, match="areas were added up"):  # 2016 has only counties.
        census = read_census(IRISH, area="Ireland")
    projection = hamilton_perry(small_areas.align_counts(census)).project(2027)
    assert census.sum().to_dict() == {2016: 4_761_865, 2022: 5_149_139}
    steady = 5_149_139 * (5_149_139 / 4_761_865) ** (5 / 6)
    assert projection[2027].sum() == pytest.approx(steady, rel=0.01)
