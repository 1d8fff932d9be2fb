import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import StablePopWarning, datasets, dissimilarity, hamilton_perry
from tests.support import random_census


def printed_model(place, rates_of, convention):
    with warnings.catch_warnings(action="ignore", category=StablePopWarning):
        rates = datasets.paper_census(rates_of, as_printed=True)
        model = hamilton_perry(rates, convention=convention)
    return model.starting_from(datasets.paper_census(place)[2010])


@pytest.fixture
def alaska():
    return datasets.paper_census("Alaska")


@pytest.mark.parametrize(
    ("place", "rates_of", "convention", "year", "total", "rate"),
    [  # Swanson and Tedrow: the revised paper, then the article of 2013.
        ("Alaska", "Alaska", "standard", 2020, 795_728, 0.005799),
        ("Alaska", "Alaska", "standard", 2470, 11_156_080, 0.005799),
        ("USA", "USA", "standard", 2020, 336_410_602, 0.004993),
        ("USA", "USA", "standard", 2340, 1_684_718_091, 0.004993),
        ("Whitman", "Whitman", "standard", 2020, 91_494, 0.072334),
        ("Whitman", "Whitman", "standard", 2290, 28_814_704_165_673, 0.072334),
        ("Whitman", "USA", "standard", 2420, 488_892, 0.004993),
        ("Alaska", "Alaska", "2013", 2470, 22_745_143, 0.007444),
        ("USA", "USA", "2013", 2340, 1_559_337_512, 0.004751),
        ("Whitman", "Whitman", "2013", 2290, 69_527_413_226_071, 0.075754),
        ("Whitman", "USA", "2013", 2420, 443_199, 0.004751),
    ],
)
def test_the_papers_totals_come_out_to_the_person(place, rates_of, convention, year, total, rate):
    model = printed_model(place, rates_of, convention)
    assert round(model.project(year)[year].sum()) == total
    assert round(model.intrinsic_rate, 6) == rate


def test_every_age_group_of_the_2013_tables():
    results = datasets.paper_table("st2013_printed_results")
    for (place, rates_of), rows in results.groupby(["area", "rates_of"]):
        model, year = printed_model(place, rates_of, "2013"), rows["year_b"].iloc[0]
        assert model.project(year)[year].round().tolist() == rows["count_b"].tolist()
        if place == rates_of:
            assert model.ratios.round(5).tolist() == rows["ratio"].tolist()


def test_austria_with_fertility():
    model = hamilton_perry(datasets.paper_census("Austria"), fertility=datasets.paper_fertility())
    printed, in_2010 = datasets.paper_table("stb2016_austria"), model.project(2010)[2010]
    assert in_2010.round().tolist() == printed["printed_2010"].tolist()
    assert round(in_2010.sum()) == 8_268_696
    assert round(model.intrinsic_rate, 6) == -0.004821
    assert model.ratios.round(5).tolist() == printed["printed_ccr"].dropna().tolist()
    assert model.years_to_stability() == 480


def test_whitman_as_counted():
    census = datasets.paper_census("Whitman County")
    model = hamilton_perry(census)
    assert round(dissimilarity(census[2000], census[2010]), 5) == 0.06972
    assert round(model.project(2020)[2020].sum()) == 45_322
    assert round(model.intrinsic_rate, 6) == 0.001055


def one_step_by_loops(earlier, later, step, adults, parents=None, children=None):
    """The method as a textbook words it, with no matrix."""
    top, result = later.index[-1], pd.Series(0.0, later.index)
    for age in later.index[later.index >= step]:
        last = top if age == top else age - step
        cohort = slice(age - step, last)
        result[age] = later[age] / earlier.loc[cohort].sum() * later.loc[cohort].sum()
    now, then = parents or (later, result)
    for age in later.index[later.index < step]:
        ages = slice(adults[0] + 5 * (age >= 5), adults[1] + 5 * (age >= 5))
        born = (later if children is None else children)[age]
        result[age] = born / now.loc[ages].sum() * then.loc[ages].sum()
    return result


@pytest.mark.parametrize(("width", "step"), [(5, 5), (5, 10), (1, 1), (1, 5), (1, 10)])
@pytest.mark.parametrize(("open_age", "adults"), [(85, (20, 34)), (60, (15, 44)), (100, (25, 39))])
def test_the_matrix_does_what_the_words_say(width, step, open_age, adults):
    census = random_census(np.random.default_rng(1), width=width, step=step, open_age=open_age)
    projected = hamilton_perry(census, adult_ages=adults).project(2000 + 2 * step).iloc[:, -1]
    expected = one_step_by_loops(census.iloc[:, 0], census.iloc[:, 1], step, adults)
    assert projected.to_numpy() == approx(expected.to_numpy())


def test_two_sexes_use_child_woman_ratios_and_the_sex_ratio():
    census = datasets.census("Nepal", sex="each")
    model = hamilton_perry(census.iloc[::-1], years=(2000, 2010), sex_ratio_at_birth=1.1)
    women, both = census.loc["female"], datasets.census("Nepal")[2010]
    mothers = women[2010], one_step_by_loops(women[2000], women[2010], 10, (15, 44))
    for sex, part in {"female": 1 / 2.1, "male": 1.1 / 2.1}.items():
        own = census.loc[sex]
        expected = one_step_by_loops(own[2000], own[2010], 10, (15, 44), mothers, both * part)
        assert model.project(2020).loc[sex, 2020].to_numpy() == approx(expected.to_numpy())
    assert not model.reproductive_value["male"].any()


def test_the_last_two_years_are_the_default_whatever_the_order_of_rows_and_columns():
    census = datasets.census("Peru")
    shuffled = hamilton_perry(census.iloc[::-1, ::-1])
    assert (shuffled.year, shuffled.step) == (2020, 5)
    assert shuffled.matrix.equals(hamilton_perry(census, years=(2015, 2020)).matrix)
    assert hamilton_perry(datasets.census(["Peru"])).matrix.equals(shuffled.matrix)


def test_bounds_and_fallback_report_each_cell(alaska):
    nation = datasets.paper_census("USA")
    alaska.loc[40, 2000] = 0
    model = hamilton_perry(alaska, fallback=nation, bounds=(0.5, 1.15))
    report = model.adjustments
    assert report["reason"].to_dict() == {
        30: "above bounds",
        50: "empty cohort",
        85: "below bounds",
    }
    assert report["used"].tolist() == approx([1.15, 22_298_125 / 22_441_863, 0.5])
    assert model.matrix.loc[30, 20] == 1.15
    assert model.ratios[0] == approx(0.34274, abs=5e-6)  # Child ratios are not bounded.
    assert "ratios adjusted    3" in repr(model)
    assert hamilton_perry(alaska, fallback=0.9).ratios[50] == 0.9
    assert hamilton_perry(nation).adjustments.empty


@pytest.mark.parametrize("year", [2000, 2010])
def test_a_count_of_one_sex_beside_a_count_of_both_draws_a_warning(alaska, year):
    alaska[year] /= 2
    with pytest.warns(StablePopWarning, match="2000 and 2010 may not be comparable"):
        hamilton_perry(alaska)


def changed(table, age, year, value):
    table = table.astype(object) if isinstance(value, str) else table.copy()
    table.loc[age, year] = value
    return table


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: changed(c, 20, 2000, -5), "ages 20-24 in 2000 is negative"),
        (lambda c: changed(c, 85, 2010, np.nan), r"ages 85\+ in 2010 is missing"),
        (lambda c: changed(c, 5, 2010, np.inf), "ages 5-9 in 2010 is infinite"),
        (lambda c: changed(c, 5, 2010, "1.234"), "ages 5-9 in 2010 is missing or not a number"),
        (lambda c: changed(c, 5, 2010, np.nan).astype("Int64"), "ages 5-9 in 2010 is missing"),
        (lambda c: changed(c, 40, 2000, 0), "cohort at ages 40-44 in 2000 is empty"),
        (lambda c: changed(c, [20, 25, 30], 2010, 0), "child ratio for ages 0-4"),
        (lambda c: c * [1, 0], "Nobody was counted in 2010"),
        (lambda c: c.drop(35), "gap in the ages: 30 is followed by 40"),
        (lambda c: c.drop(5), "gap in the ages: 0 is followed by 10"),
        (lambda c: c.drop(0), "start at 5"),
        (lambda c: pd.concat([c, c.loc[[10]]]), "Age 10 appears twice"),
        (lambda c: c.rename(index=str), "Each age"),
        (lambda c: c.rename(columns={2010: 2007}), "7 years, is not a multiple of the 5-year"),
        (lambda c: c.add_prefix("pop"), "Each column of a census table is a year"),
        (lambda c: c[[2010]], "needs counts from 2 years"),
        (lambda c: c[2010], "not a Series"),
        (lambda c: c.loc[:30], "open group starts at 30"),
        (lambda c: c.iloc[:0], "no age groups"),
        (lambda c: pd.concat({"a": c, "b": c}, names=["area"]), "project_areas"),
    ],
)
def test_a_faulty_table_is_named(alaska, spoil, message):
    with pytest.raises(ValueError, match=message):
        hamilton_perry(spoil(alaska))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": (2010, 2015, 2020)}, "2 different years"),
        ({"years": (2020, 2010)}, "earliest first"),
        ({"years": (2011, 2020)}, "no count for 2011"),
        ({"years": (1950, 2020)}, "born during the 70-year interval"),
        ({"convention": 2013}, "no convention 2013"),
        ({"adult_ages": (20, 35)}, "cut through"),
        ({"adult_ages": (34, 20)}, "younger age first"),
        ({"bounds": (2, 1)}, "bounds must run upwards"),
        ({"bounds": 2}, "must be a pair"),
        ({"sex_ratio_at_birth": 105}, "near 1.05"),
        ({"fallback": -1}, "0 or more"),
        ({"fallback": datasets.census("Chad", open_age=75)}, "same age groups"),
        ({"fallback": datasets.paper_census("USA")}, "fallback table: .* no count for 2015"),
        ({"fertility": pd.Series({22: 0.5})}, "group at age 22"),
        ({"fertility": pd.Series({20: np.nan})}, "fertility for ages 20-24 is missing"),
        ({"fertility": pd.Series({20: 210.0})}, "per 1,000"),
        ({"fertility": [0.5]}, "pandas Series"),
        ({"fertility": pd.Series({20: 0.5}), "years": (2000, 2010)}, "fills one row"),
    ],
)
def test_a_faulty_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        hamilton_perry(datasets.census("Peru"), **options)
