import pytest

from stablepop import datasets, read_census
from tests.support import ROOT


def test_known_figures():
    assert datasets.census("Austria")[2000].sum() == 8_012_929
    assert datasets.census("Austria", sex="female", open_age=100)[1985].sum() == 3_973_249
    assert round(5 * datasets.fertility("Austria", 1985).sum(), 3) == 1.482
    assert datasets.paper_census("Whitman", as_printed=True).sum().tolist() == [20_315, 44_776]
    assert datasets.paper_census("Whitman").sum().tolist() == [40_740, 44_776]
    assert read_census(datasets.example_file()).equals(datasets.paper_census("Whitman"))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("USA", "United States"),
        ("u.s.", "United States"),
        ("South Korea", "South Korea"),
        ("turkey", "Türkiye"),
        ("TURKIYE", "Türkiye"),
        ("NA", "Namibia"),
        ("cote d’ivoire", "Côte d'Ivoire"),
        ("the Gambia", "Gambia"),
        ("St. Kitts & Nevis", "Saint Kitts and Nevis"),
        (" Viet Nam ", "Vietnam"),
    ],
)
def test_everyday_names(typed, name):
    assert datasets.census([typed]).index[0] == (name, 0)


def test_no_name_or_code_leads_to_another_country():
    table = datasets.countries()
    assert (len(table), table["has_death_rates"].sum()) == (236, 187)
    for names in (table.index, table["iso3"], table["iso2"]):
        assert list(datasets.census(list(names)).index.unique("area")) == list(table.index)


def test_the_shapes_agree():
    each = datasets.census(["Peru", "Chad"], sex="each", open_age=75)
    assert each.index.names == ["area", "sex", "age"]
    assert list(each.columns) == list(range(1950, 2021, 5))
    assert each.loc["Chad"].groupby("age").sum().equals(datasets.census("Chad", open_age=75))
    assert each.loc["Peru"].loc["male"].equals(datasets.census("Peru", sex="male", open_age=75))


def test_death_rates_are_interpolated_between_decades():
    rates = {year: datasets.death_rates("Chad", year) for year in (1980, 1982, 1990)}
    assert rates[1982].tolist() == pytest.approx((0.8 * rates[1980] + 0.2 * rates[1990]).tolist())


def test_changing_a_result_does_not_change_the_data():
    for load in (datasets.fertility, datasets.death_rates):
        rates = load("Peru", 2000)
        rates.iloc[:] = -1
        assert load("Peru", 2000).min() >= 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: datasets.census("Swedn"), "Did you mean 'Sweden'"),
        (lambda: datasets.census("Korea"), "North Korea.*South Korea|South Korea.*North Korea"),
        (lambda: datasets.census(40), "name or an ISO code"),
        (lambda: datasets.census("Peru", sex="women"), "female"),
        (lambda: datasets.census("Peru", open_age=110), "age 110"),
        (lambda: datasets.fertility("Peru", 2025), "1950 to 2020"),
        (lambda: datasets.death_rates("Tuvalu", 2000), "no death rates for Tuvalu"),
        (lambda: datasets.paper_table("counties"), "st_counties"),
        (lambda: datasets.paper_census("Alsaka"), "Did you mean 'Alaska'"),
    ],
)
def test_errors_suggest_the_way_on(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_data_are_small_and_every_file_is_documented():
    files = list((ROOT / "datasets").rglob("*.csv*"))
    assert sum(path.stat().st_size for path in files) < 3_000_000
    readme = (ROOT / "datasets" / "README.md").read_text(encoding="utf-8")
    assert [path.name for path in files if path.name.split(".")[0] not in readme] == []
