"""The lessons' toys work everywhere, and quietly: a warning fails any test."""

import numpy as np
import pytest
from pytest import approx

import stablepop as sp
from stablepop import convergence, ediev, lotka
from tests.support import by_age, warning_of

STEADY = [[0, 1, 2], [0.5, 0, 0], [0, 0.5, 0]]
DOUBLING = [[0, 4, 16], [0.5, 0, 0], [0, 0.5, 0]]


@pytest.mark.parametrize("start", [[40, 40, 10], [0.5, 0.25, 0.25], [1, 0, 0], [0, 0, 1]])
@pytest.mark.parametrize("step", [1, 20])
@pytest.mark.parametrize(
    ("matrix", "root", "w", "v"),
    [(STEADY, 1, [4, 2, 1], [1, 2, 2]), (DOUBLING, 2, [16, 4, 1], [1, 4, 8])],
)
def test_a_toy_goes_through_the_package(matrix, root, w, v, step, start):
    counts, until = by_age(start, step), 60 * step
    model = sp.Model(matrix, counts, step=step)
    assert np.exp(step * model.intrinsic_rate) == approx(root)
    equivalent = np.multiply(w, np.dot(v, start) / np.dot(v, w))
    assert lotka.stable_equivalent(model).tolist() == approx(equivalent)
    end = sp.project_through([model] * 60)[until]
    assert sp.dissimilarity(end, w) == approx(0, abs=1e-6)
    assert sp.mean_age(end) == approx(sp.mean_age(model.stable_structure))
    assert list(sp.label_ages(model.matrix).index)[-1] == f"{2 * step}+"
    assert convergence.keyfitz_delta(model, until)[0] == approx(sp.dissimilarity(start, w))
    assert convergence.wave_period(model) == approx(step * 360 / 135)
    assert convergence.force_of_convergence(model) == approx(0.5)
    assert convergence.quasi_stable_times(model).is_monotonic_increasing
    assert "converges" in convergence.diagnose(model)
    assert ediev.potentials(model).tolist() == approx(np.multiply(v, w) / w[0])
    assert ediev.relative_sizes(model, until)[until].tolist() == approx([1, 1, 1])
    for measure in ("absolute", "kullback"):
        assert sp.distance_to_stable(model, measure, until=until).diff().max() < 1e-12
    assert ediev.distance_between(model, counts, by_age(w, step), until=until)[until] < 1e-6


def test_a_transposed_matrix_and_a_step_that_is_not_in_years_draw_warnings():
    counts = by_age([40, 40, 10], 20)
    assert "transposed" in warning_of(lambda: sp.Model(np.transpose(STEADY), counts, step=20))
    assert "step=20" in warning_of(lambda: sp.Model(STEADY, counts, step=1))
    stages = np.add(STEADY, 0.9 * np.eye(3))
    assert sp.Model(stages, counts, step=1).intrinsic_rate == approx(np.log(1.9))
