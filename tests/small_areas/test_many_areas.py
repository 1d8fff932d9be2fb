"""Many areas at once give what each gives alone, and a faulty one does not stop the others."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import StablePopError, StablePopWarning, datasets, hamilton_perry
from stablepop._tables import stacks
from stablepop.small_areas import backtest, control_to_total, project_areas, project_differences
from tests.support import random_census, warning_of

ISLANDS = datasets.census(["Samoa", "Tonga", "Fiji"])
FERTILITY = pd.Series(0.2, index=range(15, 45, 5))


def random_areas(rng, sexes=False, step=10, width=5, open_ages=(85, 70, 85, 85, 75, 85)):
    def one(open_age):
        tables = [random_census(rng, width=width, step=step, open_age=open_age) for _ in "fm"]
        return pd.concat(tables, keys=["female", "male"], names=["sex"]) if sexes else tables[0]

    return {name: one(age) for name, age in zip("zyxabc", open_ages, strict=False)}


def caught_by(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return call(), [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ({}, {}),
        ({"width": 1, "step": 6}, {"years": (2000, 2006)}),
        ({"width": 10, "open_ages": (80, 70, 80)}, {"adult_ages": (20, 39)}),
        ({}, {"convention": "2013", "bounds": (0.8, 1.05)}),
        ({"sexes": True}, {"sex_ratio_at_birth": 1.2}),
        ({"step": 5}, {"fertility": FERTILITY}),
        ({}, {"fallback": 0.9}),
        ({"open_ages": (85,) * 4}, {"fallback": random_census(np.random.default_rng(9))}),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_it_equals_hamilton_perry_area_by_area(shape, options, seed, monkeypatch):
    monkeypatch.setattr(stacks, "CELLS_AT_ONCE", 700)  # Several stacks.
    areas = random_areas(np.random.default_rng(seed), **shape)
    if "fallback" in options:
        areas["y"].loc[40, 2000] = 0
    census = pd.concat(areas, names=["area"])
    alone = {name: hamilton_perry(area, **options).project(2030) for name, area in areas.items()}
    expected = pd.concat(alone, names=["area"])
    pd.testing.assert_frame_equal(project_areas(census, 2030, **options), expected, rtol=1e-12)
    shuffled = project_areas(census.sample(frac=1, random_state=seed), 2030, **options)
    pd.testing.assert_frame_equal(shuffled.sort_index(), expected.sort_index(), rtol=1e-12)
    pd.testing.assert_frame_equal(project_areas(areas["z"], 2030, **options), alone["z"])


def test_fertility_by_area_and_differences():
    areas = random_areas(np.random.default_rng(0), step=5)
    census = pd.concat(areas, names=["area"])
    rows = pd.concat({name: FERTILITY * (1 + i / 10) for i, name in enumerate(sorted(areas))})
    by_rows = project_areas(census, 2020, fertility=rows)
    by_differences, _ = caught_by(lambda: project_areas(census, 2020, differences=True))
    for name, area in areas.items():
        alone = hamilton_perry(area, fertility=rows[name]).project(2020)
        pd.testing.assert_frame_equal(by_rows.loc[name], alone)
        alone, _ = caught_by(lambda area=area: project_differences(area, 2020))
        pd.testing.assert_frame_equal(by_differences.loc[name], alone)


def test_faulty_areas_are_left_out_with_their_causes_in_a_few_warnings():
    good = datasets.paper_census("Alaska")
    bad = {
        "is missing": good.mask(good == good.at[20, 2010]),
        "Nobody was counted": good * 0,
        "gap in the ages": good.drop(50),
        "appears twice": pd.concat([good, good]),
        "Each age": good.rename(index={85: "85+"}),
        "overflow in": good * [1e260, 1e300],
    }
    empty = {f"village {i}": good.mask(good == good.at[40, 2000], 0) for i in range(50)}
    census = pd.concat({"first": good, **bad, **empty, "last": good}, names=["area"])
    future, said = caught_by(lambda: project_areas(census, 2030))
    alone = hamilton_perry(good).project(2030)
    expected = pd.concat({"first": alone, "last": alone}, names=["area"])
    pd.testing.assert_frame_equal(future, expected)
    assert len(said) == 4
    assert "village 2 and 47 more (left out): The cohort at ages 40-44 in 2000" in said[0]
    assert list(future.attrs["left_out"]) == [*bad, *empty]
    assert all(cause in future.attrs["left_out"][cause] for cause in bad)
    with pytest.raises(StablePopError, match=r"No area can be used.*village 0.*Give fallback="):
        project_areas(census.loc[[*bad, *empty]], 2030)


def test_a_doubt_names_its_area():
    census = ISLANDS.astype(float)
    census.loc[["Tonga"], 2020] *= 2
    assert warning_of(lambda: project_areas(census, 2025)).startswith("Tonga: The counts of 2015")


def test_areas_are_controlled_to_their_parent_by_one_factor_a_year():
    parent = hamilton_perry(ISLANDS.groupby("age").sum()).project(2040)
    free = project_areas(ISLANDS, 2040)
    controlled = project_areas(ISLANDS, 2040, totals=parent.sum())
    assert controlled.to_numpy() == approx((free * parent.sum() / free.sum()).to_numpy())
    with pytest.raises(StablePopError, match=r"\.sum\(\)"):
        project_areas(ISLANDS, 2040, totals=parent)


def test_the_people_of_a_missing_area_are_never_shared_out_in_silence():
    totals = {2025: project_areas(ISLANDS, 2025)[2025].sum()}
    census = ISLANDS.astype(float)
    census.loc[("Tonga", 20), 2015] = np.nan
    with pytest.raises(StablePopError, match=r"without Tonga.*ages 20-24 in 2015"):
        project_areas(census, 2025, totals=totals)
    with pytest.warns(StablePopWarning, match="Tonga"):
        rest = project_areas(census, 2025)
    assert "lacks Tonga" in warning_of(lambda: control_to_total(rest, totals))
    assert "lacks Tonga" in warning_of(lambda: control_to_total(rest[2025], totals))
    assert control_to_total(rest.loc["Fiji"], {2025: 9e5})[2025].sum() == approx(9e5)


def test_areas_that_do_not_make_up_the_parent_are_doubted():
    whole = ISLANDS.groupby("age").sum()
    totals = hamilton_perry(whole).project(2030).sum()
    with_parent = pd.concat([ISLANDS, pd.concat({"All": whole}, names=["area"])])
    for census in (with_parent, ISLANDS.drop("Tonga")):
        text = warning_of(lambda census=census: project_areas(census, 2030, totals=totals))
        assert "make up the parent" in text


@pytest.mark.parametrize("differences", [False, True])
def test_a_backtest_lines_up_shuffled_rows(differences):
    census = datasets.census(["Peru", "Chad"], sex="each")
    test = backtest(census.sample(frac=1, random_state=0), differences=differences)
    future = project_areas(census, 2020, years=(2010, 2015), differences=differences)
    expected = {"counted": census[2020], "projected": future[2020], "no_change": census[2015]}
    expected = pd.DataFrame(expected, dtype=float)
    pd.testing.assert_frame_equal(test.counts.sort_index(), expected.sort_index())


def test_functions_for_one_area_say_what_to_do_with_many():
    with pytest.raises(StablePopError, match=r"3 areas.*project_areas\(differences=True\)"):
        project_differences(ISLANDS, 2030)
    with pytest.raises(StablePopError, match=r"fallback table.*\.groupby\(\['age'\]\)\.sum\(\)"):
        project_areas(ISLANDS, 2030, fallback=ISLANDS)
