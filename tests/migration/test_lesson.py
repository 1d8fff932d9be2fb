"""What lesson 10 says beyond its printed outputs."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import countries, datasets, explorers, hamilton_perry, lotka, migration
from stablepop.explorers._arrivals import CHILDREN, _limits, _observed

NAMES = datasets.countries().query("has_death_rates").index


@pytest.fixture(scope="module")
def trial():
    """The 2016 paper's 62 countries, timed with and without their migration."""
    rows = {}
    for name in datasets.paper_table("s2024_countries")["country"]:
        births = countries.fertility_row(name, (2000, 2005))
        counts = datasets.census(name, open_age=75)
        model = hamilton_perry(counts, years=(2000, 2005), fertility=births)
        rates = {sex: datasets.death_rates(name, 2000, sex=sex) for sex in ("female", "male")}
        L = sum(lotka.person_years(lotka.life_table(M, sex=sex)) for sex, M in rates.items()) / 2
        rows[name] = {
            "factor": migration.split_ratios(model, L).loc[20:30, "migration"].mean(),
            "with": model.years_to_stability(),
            "without": migration.without_migration(model, L).years_to_stability(),
        }
    return pd.DataFrame(rows).T


def test_a_sixth_of_the_slope_on_migration_is_its_effect(trial):
    times = trial[["with", "without"]]
    slopes = np.polyfit(trial["factor"], times, 1)[0]
    assert [*slopes.round(), round(slopes[0] - slopes[1])] == [822, 681, 141]
    assert times.mean().round().tolist() == [493, 483]
    assert times.loc["Austria"].tolist() == [535, 470]


def test_the_effect_has_exceptions_both_ways(trial):
    effect = trial["with"] - trial["without"]
    assert trial.loc["El Salvador", "factor"] < 1 and effect["El Salvador"] > 0
    assert trial.loc["Singapore", "factor"] > 1 and effect["Singapore"] < 0


def test_most_of_the_slope_remains_whichever_country_is_left_out(trial):
    for name in trial.index:
        rest = trial.drop(name)
        slopes = np.polyfit(rest["factor"], rest[["with", "without"]], 1)[0]
        assert 0.5 < slopes[1] / slopes[0] < 1


def split(name, open_age):
    women = datasets.census(name, sex="female", open_age=open_age)
    L = sum(countries.schedules(name, year, open_age=open_age)[0] for year in (2000, 2010)) / 2
    return women[2000], L, migration.split_ratios(hamilton_perry(women, years=(2000, 2010)), L)


def test_the_gap_is_widest_among_young_adults_and_the_open_groups_is_from_pooling():
    for name in ("Australia", "Guyana"):
        table = split(name, 85)[2]
        assert (table["ratio"] - table["survival"]).abs().idxmax() == 25
    women, L, _ = split("Australia", 85)
    assert [n[85] / n.loc[75:].sum() for n in (L, women)] == approx([0.35, 0.26], abs=0.005)
    assert split("Australia", 100)[2].loc[85, "migration"] == approx(1.01, abs=0.005)


def test_the_explorers_figures():
    explorer = explorers.arrivals("Germany")

    def shown(age, tfr):
        explorer._controls["age"].value, explorer._controls["tfr"].value = age, tfr
        found = re.search(r"is ([\d.]+) times.* (\d+)%.*need ([\d,]+)", explorer._caption.value)
        return [float(figure.replace(",", "")) for figure in found.groups()]

    own = explorer._controls["tfr"].value
    (young, young_part, needed), (older, older_part, _) = shown(25, own), shown(40, own)
    assert young == approx(23_159_296 / 500_000, abs=0.05)
    assert (round(older), round(needed / 5, -3)) == (10, 183_000)
    assert older * older_part / (young * young_part) == approx(0.75, abs=0.02)
    assert [round(shown(25, tfr)[0]) for tfr in (1.5, 1.75, 2)] == [44, 78, 359]


def test_every_country_has_a_limit_within_the_explorers_axis():
    for name in NAMES:
        A, own, _ = _observed(name)
        for tfr in CHILDREN:
            assert np.abs(np.linalg.eigvals(np.vstack([tfr / own * A[0], A[1:]]))).max() < 1
            sizes = _limits(A, tfr / own).sum(axis=0)[:13]
            assert sizes.min() > 2 and sizes.max() < 1000, name
