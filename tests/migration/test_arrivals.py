"""A fixed number of immigrants, and the stationary population that it leads to."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import Model, StablePopError, countries, datasets, hamilton_perry, migration
from tests.support import by_age, random_matrix, random_start, toy, warning_of

GERMANY = countries.leslie("Germany", 2020)
YOUNG = pd.Series({25: 500_000})


def test_germany():
    assert round(migration.stationary_population(GERMANY, YOUNG).sum()) == 23_159_296


def test_the_lean_island_by_pencil():
    island = toy([[0, 0.5, 1], [0.5, 0, 0], [0, 0.5, 0]], [80, 40, 20])
    ship = pd.Series({5: 20})
    assert migration.project_with_arrivals(island, ship, 5)[5].tolist() == [40, 60, 20]
    assert migration.stationary_population(island, ship).tolist() == approx([40, 40, 20])


@pytest.mark.parametrize("seed", range(30))
def test_every_start_is_projected_to_the_limit(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 15)
    A = random_matrix(rng, size, dense=seed % 2)
    A *= rng.uniform(0.3, 0.97) / np.abs(np.linalg.eigvals(A)).max()
    model, arrivals = Model(A, random_start(rng, size), step=5), random_start(rng, size)
    n = random_start(rng, size).to_numpy()
    for _ in range(1500):
        n = A @ n + arrivals.to_numpy()
    assert migration.stationary_population(model, arrivals).tolist() == approx(n, rel=1e-9)
    late = migration.project_with_arrivals(model, arrivals, 7500)[7500]
    assert late.tolist() == approx(n, rel=1e-9)


@pytest.mark.parametrize(
    "model",
    [
        countries.leslie("Kenya", 2020),
        toy([[0, 1, 2], [0.5, 0, 0], [0, 0.5, 0]], [4, 2, 1]),
        toy([[0, 0.5, 0], [0.5, 0, 0], [0, 0.5, 1.1]], [4, 2, 1]),
    ],
    ids=["growing", "at replacement", "an open group that grows"],
)
def test_without_decline_there_is_no_limit_but_still_a_projection(model):
    with pytest.raises(StablePopError, match=r"no stationary limit.* by 1\.\d+ a step"):
        migration.stationary_population(model, pd.Series({5: 1}))
    assert migration.project_with_arrivals(model, pd.Series({5: 1}), model.year + 50).shape[1] == 11


def test_a_place_with_no_births_has_a_limit():
    home = toy([[0, 0, 0], [0.5, 0, 0], [0, 0.5, 0.5]], [0, 0, 9])
    assert migration.stationary_population(home, by_age([0, 10])).tolist() == approx([0, 10, 10])


def test_arrivals_in_one_of_two_linked_areas():
    apart = migration.link({"here": GERMANY, "there": GERMANY}, {})
    limit = migration.stationary_population(apart, pd.Series({("there", 25): 500_000}))
    assert limit.groupby("area").sum().round().to_dict() == {"here": 0, "there": 23_159_296}
    with pytest.raises(StablePopError, match="by area and age"):
        migration.stationary_population(apart, YOUNG)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (500_000, r"pd.Series\(\{25"),
        ({25: 500_000}, r"pd.Series\(\{25"),
        (pd.Series(500_000), "has no age"),
        (pd.Series([0, 500_000, 0]), "for 1, where no group"),
        (pd.Series({27: 500_000}), "for 27, where no group"),
        (pd.Series({"25-29": 500_000}), "first year of its group"),
        (pd.Series({25: -5, 30: 1}), "25-29 is negative"),
        (pd.Series({25: np.nan}), "missing"),
    ],
)
def test_wrong_arrivals_are_named(wrong, words):
    with pytest.raises(StablePopError, match=words):
        migration.stationary_population(GERMANY, wrong)
    with pytest.raises(StablePopError, match=words):
        migration.project_with_arrivals(GERMANY, wrong, 2050)


def test_arrivals_on_top_of_ratios_are_doubted():
    model = hamilton_perry(datasets.census("Japan"))
    assert "already hold" in warning_of(lambda: migration.stationary_population(model, YOUNG))
