import numpy as np
import pandas as pd
import pytest
import tqdm
from pytest import approx

from stablepop import (
    convergence,
    countries,
    datasets,
    dissimilarity,
    hamilton_perry,
    mean_age,
    regroup,
    summarize,
)
from stablepop._tables import stacks
from tests.support import outside

PLACES = ["Japan", "Niger", "Tokelau", "Ukraine", "Malawi", "Nepal"]


def assert_agrees(row, census, **options):
    model = hamilton_perry(census, **options)
    earlier, later = census[model.year - model.step], census[model.year]
    ratios = model.ratios
    expected = {
        "initial_rate": np.log(later.sum() / earlier.sum()) / model.step,
        "intrinsic_rate": model.intrinsic_rate,
        "initial_s": dissimilarity(earlier, later),
        "keyfitz_delta": convergence.keyfitz_delta(model, model.year).iloc[0],
        "damping_ratio": model.damping_ratio,
        "initial_mean_age": mean_age(later),
        "stable_mean_age": mean_age(model.stable_structure),
        "migration_index": ratios[ratios.index.get_level_values("age").isin([20, 25, 30])].mean(),
        "ratios_adjusted": len(model.adjustments),
        "first_step_rate": np.log((model.matrix @ later).sum() / later.sum()) / model.step,
    }
    for mark, years in convergence.quasi_stable_times(model).items():
        name = f"years_to_{mark if mark > 1e-6 else 'stability'}"
        expected[name] = years
        expected[f"estimated_{name}"] = model.estimate_years_to_stability(mark)
    assert row["problem"] == ""
    assert row.drop(["problem", "warning"]).to_dict() == approx(expected)


@pytest.mark.parametrize(
    ("sex", "options"),
    [
        ("both", {}),
        ("both", {"years": (2000, 2010), "convention": "2013"}),
        ("both", {"adult_ages": (15, 44), "bounds": (0.6, 1.05)}),
        ("both", {"fertility": 5 * datasets.paper_fertility()}),
        ("each", {"years": (1990, 2000), "sex_ratio_at_birth": 1.1}),
    ],
)
def test_it_agrees_with_model_area_by_area(sex, options, monkeypatch):
    monkeypatch.setattr(stacks, "CELLS_AT_ONCE", 1300)  # Several stacks.
    census = datasets.census(PLACES, sex=sex)
    table = summarize(census.sample(frac=1, random_state=0), **options)
    assert sorted(table.index) == sorted(PLACES)
    for place in PLACES:
        assert_agrees(table.loc[place], census.loc[place], **options)


def test_each_area_may_have_its_own_fertility_and_open_age():
    tables = {name: datasets.census(name, open_age=65 + 5 * i) for i, name in enumerate(PLACES)}
    fertility = countries.fertility_row(PLACES[:-1], (2015, 2020))
    table = summarize(pd.concat(tables, names=["area"]), fertility=fertility)
    assert list(table.index) == PLACES
    for place in PLACES[:-1]:
        assert_agrees(table.loc[place], tables[place], fertility=fertility[place])
    assert "fertility" in table.at[PLACES[-1], "problem"]


def test_a_bad_area_gets_its_problem_and_leaves_the_others_alone():
    good = datasets.paper_census("Alaska")

    def spoilt(age, year, value):
        table = good.astype(object)
        table.loc[age, year] = value
        return table

    bad = {
        "negative": spoilt(20, 2000, -1),
        "missing": spoilt(20, 2010, np.nan),
        "not a number": spoilt(20, 2010, "n/a"),
        "infinite": spoilt(20, 2010, np.inf),
        "Check its two counts": spoilt(40, 2000, 1e-310),
        "overflows": good * 1e303,
        "is empty": spoilt(40, 2000, 0),
        "Nobody was counted": good * 0,
        "swallows": spoilt(85, 2010, 1e6),
        "never has descendants": spoilt([0, 5], 2010, 0),
        "never settles": spoilt([5, 30], 2010, 0),
        "gap in the ages": good.drop(50),
        "appears twice": pd.concat([good, good]),
        "Each age": good.rename(index={85: "85+"}),
    }
    table = summarize(pd.concat({"first": good, **bad, "last": good}, names=["area"]))
    for cause in bad:
        assert cause in table.at[cause, "problem"]
        assert table.loc[cause].drop(["problem", "warning"]).isna().all()
    for name in ("first", "last"):
        assert_agrees(table.loc[name], good)


def test_a_fallback_and_a_warning_show_in_the_row():
    nation, small = datasets.paper_census("USA"), datasets.paper_census("Alaska")
    small.loc[40, 2000] = 0
    areas = {"small": small, "printed": datasets.paper_census("Whitman", as_printed=True)}
    table = summarize(pd.concat(areas, names=["area"]), fallback=nation)
    assert_agrees(table.loc["small"], small, fallback=nation)
    assert table["warning"].str.contains("not be comparable").tolist() == [False, True]
    assert_agrees(summarize(nation).iloc[0], nation)


def test_canadas_provinces():
    rows = outside("canada_july_estimates_2011_2016_2021.csv").query("sex == 'both'")
    census = rows.pivot(index=["area", "age_start"], columns="year", values="count")
    census = regroup(census.rename_axis(["area", "age"]), open_age=75)
    table = summarize(census)
    assert len(table) == 14
    for area in table.index:
        assert_agrees(table.loc[area], census.loc[area])


def test_the_rerun_of_the_62_countries():
    theirs = countries.study().query("in_paper")
    times = theirs["years_to_stability"]
    assert (len(theirs), round(times.mean()), round(times.std())) == (62, 493, 134)
    assert round(theirs["intrinsic_rate"].mean(), 4) == -0.0043


def test_progress_shows_on_a_long_run_only(monkeypatch, capsys):
    census = datasets.census(PLACES)
    summarize(census)
    assert capsys.readouterr().err == ""

    def impatient(real=tqdm.tqdm, **options):
        return real(**options | {"delay": 0, "mininterval": 0})

    monkeypatch.setattr(tqdm, "tqdm", impatient)
    summarize(census)
    assert "6/6" in capsys.readouterr().err
    summarize(census, progress=False)
    assert capsys.readouterr().err == ""


def test_a_fault_of_the_whole_call_is_raised():
    census = datasets.census(PLACES)
    with pytest.raises(ValueError, match="no count for 2001"):
        summarize(census, years=(2001, 2010))
    with pytest.raises(ValueError, match="needs area and age"):
        summarize(census.swaplevel())


def test_the_first_step_rate_is_the_initial_rate_that_swanson_2024_prints():
    row = summarize(datasets.paper_census("Austria"), fertility=datasets.paper_fertility()).iloc[0]
    assert row["first_step_rate"] == approx(0.002042, abs=5e-7)
    assert row["initial_rate"] == approx(0.001749, abs=5e-7)
