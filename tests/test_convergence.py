import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import convergence, countries, datasets, distance_to_stable, hamilton_perry
from tests.support import toy


@pytest.fixture
def austria():
    return hamilton_perry(datasets.paper_census("Austria"), fertility=datasets.paper_fertility())


def test_austria(austria):
    assert convergence.quasi_stable_times(austria).tolist() == [80, 85, 160, 190, 480]
    assert round(convergence.keyfitz_delta(austria, 2005)[2005], 5) == 0.10845


def test_the_wave_period_is_the_time_between_crests(austria):
    young = austria.project(3005).loc[0].loc[2205:]
    wave = np.diff(np.log(young)) - 5 * austria.intrinsic_rate
    (crests,) = np.nonzero((wave[:-1] < 0) & (wave[1:] >= 0))
    assert convergence.wave_period(austria) == approx(5 * np.diff(crests).mean(), abs=0.3)


def test_the_period_skips_a_real_eigenvalue_that_makes_no_wave():
    model = toy([[0.5, 0.5, 0], [1, 0, 0], [0, 1, 0.9]], [1, 1, 1])
    assert convergence.eigenvalues(model) == approx([1, 0.9, -0.5])
    assert convergence.wave_period(model) == approx(10)
    with pytest.raises(ValueError, match="no waves"):
        convergence.wave_period(toy([[2, 1], [1, 2]], [1, 1]))


def test_the_force_is_the_part_of_kullbacks_distance_lost_in_a_late_step(austria):
    K = distance_to_stable(austria, "kullback", until=2405)
    lost = 1 - (K[2405] / K[2205]) ** (1 / 40)
    assert convergence.force_of_convergence(austria) == approx(lost, rel=0.02)


def test_the_approximate_force_by_hand():
    L, m = pd.Series({20: 5.0, 25: 5.0}), pd.Series({20: 0.1, 25: 0.1})  # r = 0, μ = 25, σ = 2.5
    assert convergence.approximate_force(L, m) == approx(1 - np.exp(-20 * np.pi**2 * 6.25 / 25**3))


@pytest.mark.parametrize(
    ("matrix", "counts", "words"),
    [
        ([[0.2, 0.8], [1, 0]], [1, 0], "converges.*halves about every 16 years"),
        ([[1, 1], [1, 1]], [1, 0], "converges.*No wave"),
        ([[0, 0, 1], [1, 0, 0], [0, 1, 0]], [1, 0, 0], "never settles.*cycle of 3"),
        ([[0, 1, 0, 1], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]], [1, 1, 1, 1], "cycle of 2"),
        ([[1, 0], [1, 0.5]], [0, 1], "dies out"),
        ([[0.5, 0], [1, 0.9]], [1, 1], "swallows"),
    ],
)
def test_diagnosis(matrix, counts, words):
    assert pd.Series([convergence.diagnose(toy(matrix, counts))]).str.contains(words).all()


def test_s_and_delta_can_rise_where_no_distance_of_edievs_does():
    model = countries.leslie("Austria", 1985)
    dented = model.stable_structure
    dented[0] /= 2
    model = model.starting_from(dented)
    for index in (model.stability_index(2100), convergence.keyfitz_delta(model, 2100)):
        assert index.max() > 1.5 * index.iloc[0]
    assert distance_to_stable(model, "absolute", until=2100).diff().max() < 1e-12
