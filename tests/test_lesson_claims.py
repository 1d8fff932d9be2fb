"""What the lessons' prose says beyond their printed outputs, above all of countries in general."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import stablepop as sp
from stablepop import countries, datasets, explorers, lotka, regressions, small_areas
from stablepop.exercises import invented_file

NAMES = datasets.countries().query("has_death_rates").index


@pytest.fixture(scope="module")
def models():
    return {name: countries.leslie(name, 2020) for name in NAMES}


def decade(name):
    return sp.hamilton_perry(datasets.census(name), years=(2000, 2010))


def test_00_chinas_rate_depends_on_which_rates_are_frozen():
    assert lotka.intrinsic_rate(*countries.schedules("China", 2020)) == approx(-0.0167, abs=5e-5)
    children = [5 * datasets.fertility("China", year).sum() for year in (2017, 2020)]
    assert children == approx([1.8, 1.3], abs=0.05)


def test_01_japans_1950s_get_the_total_nearly_right_and_the_old_badly_wrong():
    counts = datasets.census("Japan")
    guess, actual = sp.hamilton_perry(counts, years=(1950, 1960)).project(2020)[2020], counts[2020]
    assert guess.sum() == approx(actual.sum(), rel=0.06)
    assert guess.loc[65:].sum() / guess.sum() < actual.loc[65:].sum() / actual.sum() / 2


@pytest.mark.parametrize(("children", "sign"), [(3.4, -1), (1.5, 1)])
def test_02_later_births_pull_kenyas_rate_towards_zero(children, sign):
    L, m = countries.schedules("Kenya", 2020)
    m = m * children / (5 * 2.05 * m.sum())
    assert (
        np.sign(lotka.intrinsic_rate(L, m.set_axis(m.index + 5)) - lotka.intrinsic_rate(L, m))
        == sign
    )


def test_02b_halving_births_changes_the_shape_more_than_halving_deaths_everywhere():
    def shape(L, m):
        return np.exp(-lotka.intrinsic_rate(L, m) * (L.index + 2.5)) * L

    for name in NAMES:
        L, m = countries.schedules(name, 2020)
        longer = lotka.person_years(lotka.life_table(datasets.death_rates(name, 2020) / 2))
        by_births, by_deaths = (
            sp.dissimilarity(shape(L, m), shape(*x)) for x in [(L, m / 2), (longer, m)]
        )
        assert by_births > by_deaths, name


def test_02b_value_rises_through_childhood_in_95_countries_and_falls_in_92(models):
    moves = [tuple(np.sign(np.diff(m.reproductive_value.loc[:10]))) for m in models.values()]
    assert (moves.count((1, 1)), moves.count((-1, -1))) == (95, 92)


def test_02b_japan_shrinks_by_a_quarter_and_india_is_just_below_replacement(models):
    assert lotka.momentum(
        *countries.schedules("Japan", 2020), models["Japan"].population
    ) == approx(0.75, abs=0.01)
    assert 0.9 < lotka.net_reproduction_rate(*countries.schedules("India", 2020)) < 1


def test_03_the_explorers_places():
    iran, thailand, niger = map(decade, ["Iran", "Thailand", "Niger"])
    assert [m.years_to_stability() for m in (iran, thailand, niger)] == [570, 480, 400]
    assert [round(m.damping_ratio, 2) for m in (iran, thailand, niger)] == [1.25, 1.24, 1.30]
    assert [m.years_to_stability(0.001) for m in (iran, thailand, niger)] == [260, 170, 140]


def test_04_a_human_matrix_is_primitive_only_up_to_the_last_fertile_age(models):
    for name, model in models.items():
        power = np.linalg.matrix_power(model.matrix.to_numpy(), 120) > 0
        fertile = np.flatnonzero(model.matrix.loc[0]).max() + 1
        assert power[:fertile, :fertile].all() and not power.all(), name


def test_05_no_convex_power_rises_for_any_country(models):
    for (name, model), power in itertools.product(models.items(), (1, 2.5)):
        path = sp.distance_to_stable(model, sp.ediev.power(power), until=2170)
        assert (np.diff(path) <= 1e-12).all(), name


def test_06_the_start_costs_the_same_at_every_threshold_while_the_times_spread():
    study = countries.study().query("in_paper")
    times = [column for column in study if column.startswith("years_to")]
    inputs = ["initial_s", "migration_index", "tfr", "life_expectancy"]
    slopes = [regressions.refit(study, time, inputs)["initial_s"] for time in times]
    assert len(slopes) == 5 and 580 < min(slopes) < max(slopes) < 700
    assert study[times].std().is_monotonic_increasing


def test_06_the_formulas_error_shrinks_and_the_regressions_grows():
    def error(method, threshold):
        explorer = explorers.predictions(method=method)
        explorer._controls["threshold"].value = threshold
        return float(re.search(r"error is ([\d.]+)", explorer._caption.value)[1])

    assert [round(error(name, 0.01)) for name in ("closed form", "regression, refitted")] == [8, 10]
    assert error("closed form", 0.01) > error("closed form", 1e-6) == approx(3, abs=0.5)
    assert (
        error("regression, refitted", 0.01)
        < error("regression, refitted", 1e-6)
        == approx(75, abs=5)
    )


def test_08_differences_project_too_many_old_people_in_most_countries():
    world = datasets.census()
    sizes = world[2020].groupby("area").sum()
    with pytest.warns(sp.StablePopWarning):  # Some groups fall below zero.
        test = small_areas.backtest(
            world.loc[sizes[sizes > 5e5].index], years=(2000, 2010, 2020), differences=True
        )
    old = test.counts.query("age >= 65").groupby("area").sum()
    assert (old["projected"] > old["counted"]).mean() > 0.5


def test_08_differences_give_whitman_the_larger_total():
    counts = datasets.paper_census("Whitman County")
    both = small_areas.project_differences(counts, 2030), sp.hamilton_perry(counts).project(2030)
    assert [round(table[2030].sum()) for table in both] == [55_103, 46_803]


def test_08_the_reader_gives_up_on_the_invented_file():
    with pytest.raises(sp.StablePopError, match="census_table"):
        sp.read_census(invented_file())


def test_08_aligning_misses_japan_by_little_and_the_emirates_by_much():
    for name, percent in {"Japan": 1, "United Arab Emirates": 23}.items():
        counts = datasets.census(name)
        estimate = small_areas.align_counts(counts, years=(2005, 2020), interval=10)[2010]
        assert round(100 * (estimate / counts[2010] - 1).abs().mean()) == percent


def test_08_counts_from_3_to_15_years_apart_can_be_aligned():
    def can(gap, **options):
        counts = datasets.census("Japan")[[2010, 2020]].rename(columns={2010: 2020 - gap})
        try:
            return isinstance(small_areas.align_counts(counts, **options), pd.DataFrame)
        except sp.StablePopError:
            return False

    assert [gap for gap in range(1, 25) if can(gap)] == list(range(3, 16))
    assert can(16, interval=15)


def test_08_the_gulf_states_had_54_million_people_in_2020():
    states = ["Bahrain", "Kuwait", "Oman", "Qatar", "Saudi Arabia", "United Arab Emirates"]
    assert round(datasets.census(states)[2020].sum() / 1e6) == 54
