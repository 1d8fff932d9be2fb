import csv
import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import (
    StablePopWarning,
    census_to_csv,
    countries,
    datasets,
    hamilton_perry,
    read_census,
)
from stablepop.small_areas import backtest, control_to_total, project_differences


def test_differences_by_hand():
    n = datasets.paper_census("Alaska")
    future = project_differences(n, 2030)
    assert future.at[30, 2020] == 54_419 + (47_706 - 39_892)
    assert future.at[40, 2030] == future.at[30, 2020] + (47_141 - 46_486)
    assert future.at[85, 2020] == (8_892 + 5_985 + 4_711) + 4_711 - (6_863 + 3_695 + 2_634)
    assert future.at[0, 2020] == approx(0.34274 * future.loc[20:30, 2020].sum(), rel=2e-5)


def test_differences_allow_an_empty_cohort_and_report_counts_set_to_zero():
    n = datasets.paper_census("Alaska")
    n.loc[40, 2000], n.loc[60, 2010] = 0, 10
    with pytest.warns(
        StablePopWarning, match="set to zero: 1 in all, the first at ages 70-74 in 2020"
    ):
        future = project_differences(n, 2020)
    assert future.loc[[50, 70], 2020].tolist() == [47_141 + 56_300, 0]


def test_a_control_total_scales_its_own_year_only():
    table = pd.DataFrame({2020: [1.0, 1.0], 2030: [10.0, 30.0]})
    assert control_to_total(table, {2030: 100}).to_dict("list") == {2020: [1, 1], 2030: [25, 75]}
    assert table[2030].tolist() == [10, 30]
    for totals, message in (({2040: 1}, "2040"), ({2030: -1}, "above 0"), (100, "by year")):
        with pytest.raises(ValueError, match=message):
            control_to_total(table, totals)


def test_a_backtest_recovers_errors_that_were_planted():
    base = datasets.paper_census("Alaska")
    exact = hamilton_perry(base).project(2020)[2020]
    areas = {"high": base.copy(), "low": base.copy()}
    areas["high"][2020], areas["low"][2020] = exact / 1.1, exact / 0.8
    areas["low"].loc[85, 2020] = 0
    test = backtest(pd.concat(areas, names=["area"]))
    assert test.by_age.loc[20, ["mape", "bias"]].tolist() == approx([15, -5])
    assert test.by_age.loc[85, ["mape", "bias"]].tolist() == approx([10, 10])
    assert test.overall["mape"] == approx((18 * 10 + 17 * 20) / 35)
    assert test.by_age.at[20, "no_change_bias"] == approx(100 * (0.95 * 54_419 / exact[20] - 1))
    assert "1 empty ones left out" in repr(test)


def test_a_backtest_of_differences_and_of_a_faulty_area():
    census = datasets.census(["Peru", "Chad"])
    test = backtest(census, years=(2000, 2010, 2020), differences=True)
    expected = project_differences(census.loc["Chad"], 2020, years=(2000, 2010))[2020]
    assert test.counts.loc["Chad", "projected"].tolist() == expected.tolist()
    rows = countries.fertility_row(["Peru", "Chad"], (2010, 2015))
    born = backtest(census, fertility=rows).counts.at[("Chad", 0), "projected"]
    assert born == approx((rows["Chad"] * census.loc["Chad", 2015]).sum())
    census.loc[("Chad", 20), 2020] = np.nan
    with pytest.warns(StablePopWarning, match=r"Chad \(left out\): .*ages 20-24 in 2020"):
        test = backtest(census)
    assert test.counts.loc["Peru"].equals(backtest(census.loc["Peru"]).counts)
    assert list(test.counts.index.unique("area")) == ["Peru"]
    assert list(test.left_out) == ["Chad"]
    assert "areas left out: 1" in repr(test)
    with pytest.raises(ValueError, match=r"Chad: .*ages 20-24 in 2020"):
        backtest(census.loc[["Chad"]])
    with pytest.raises(ValueError, match="3 years"):
        backtest(datasets.paper_census("Alaska"))


@pytest.mark.parametrize("sex", ["both", "each"])
def test_a_saved_table_reads_back(sex):
    census = datasets.census(["Côte d'Ivoire", "Bonaire, Sint Eustatius and Saba"], sex=sex)
    back = read_census(census_to_csv(census).encode("utf-8-sig"), sex=sex)
    assert back.sort_index().equals(census.sort_index())


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", "\t=1+1"])
def test_a_name_like_a_formula_stays_text_in_the_csv(name):
    text = census_to_csv(datasets.paper_census("Alaska"), area=name)
    assert list(csv.reader(io.StringIO(text)))[2][:2] == [f"'{name}", "5 to 9"]


@pytest.mark.parametrize("totals", [100, {2030: 100}, {2020: 5, 2030: 100}, pd.Series({2030: 100})])
def test_one_year_is_controlled_as_a_series(totals):
    year = pd.Series({0: 10, 5: 30}, name=2030)
    expected = pd.Series({0: 25.0, 5: 75.0}, name=2030)
    pd.testing.assert_series_equal(control_to_total(year, totals), expected)


def test_one_year_never_takes_the_total_of_another():
    year = pd.Series({0: 10, 5: 30})
    assert control_to_total(year, {2040: 8}).tolist() == [2, 6]
    for counts, totals in ((year.rename(2030), {2040: 8}), (year, {2030: 8, 2040: 9})):
        with pytest.raises(ValueError, match="no total for that year"):
            control_to_total(counts, totals)
