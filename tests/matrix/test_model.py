import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import Model, datasets, dissimilarity, hamilton_perry, project_through
from tests.support import by_age, random_census, random_matrix, random_start, toy

CYCLE = toy([[0, 1, 0], [1, 0, 0], [0, 1, 0]], [100, 20, 20])
TOO_OLD = toy([[1, 1, 0], [1, 0, 0], [0, 1, 0.5]], [0, 0, 9])
SWALLOWED = toy([[0.4, 0.4, 0], [1, 0, 0], [0, 1, 0.95]], [1, 1, 1])
BARREN = toy([[0, 0], [1, 0]], [1, 1])


@pytest.fixture(params=range(40))
def model(request):
    rng = np.random.default_rng(request.param)
    if request.param % 4 == 0:
        return hamilton_perry(random_census(rng, step=5 + 5 * rng.integers(2)))
    size = rng.integers(5, 15)
    return Model(random_matrix(rng, size, request.param % 2), random_start(rng, size), step=5)


def test_scale_does_not_matter(model):
    until = model.year + 20 * model.step
    for factor in (1e-9, 1e12):
        scaled = model.starting_from(model.population * factor)
        assert scaled.project(until).to_numpy() == approx(factor * model.project(until).to_numpy())
        assert scaled.stability_index(until).to_numpy() == approx(
            model.stability_index(until).values
        )
        assert scaled.years_to_stability() == model.years_to_stability()
        assert scaled.estimate_years_to_stability() == approx(model.estimate_years_to_stability())


def test_a_stable_start_stays_put(model):
    stable = model.starting_from(model.stable_structure)
    assert stable.stability_index(model.year + 30 * model.step).max() < 1e-13
    assert stable.years_to_stability() == model.step
    assert stable.estimate_years_to_stability() == model.step
    assert stable.estimate_years_to_stability(refined=True) == model.step


def test_projection_and_eigenvalue_agree(model):
    far = model.project(model.year + 600 * model.step)
    growth = np.log(far.iloc[:, -1].sum() / far.iloc[:, -2].sum()) / model.step
    assert growth == approx(model.intrinsic_rate, abs=1e-10)
    assert dissimilarity(far.iloc[:, -1], model.stable_structure) < 1e-10
    assert model.stable_structure.sum() == approx(1)


def test_total_reproductive_value_grows_exactly_at_the_intrinsic_rate(model):
    V = model.reproductive_value @ model.project(model.year + 8 * model.step)
    assert np.diff(np.log(V)) / model.step == approx(model.intrinsic_rate, abs=1e-12)
    assert model.reproductive_value.iloc[0] == 1


def test_damping_ratio_agrees_with_a_plain_eigenvalue_solver(model):
    first, second = np.sort(np.abs(np.linalg.eigvals(model.matrix)))[:-3:-1]
    assert model.damping_ratio == approx(first / second)


def test_years_to_stability_is_the_end_of_the_first_step_below_the_threshold(model):
    S = model.stability_index(model.year + 600 * model.step)
    table = model.project(model.year + model.step)
    assert S.iloc[0] == approx(dissimilarity(table.iloc[:, 0], table.iloc[:, 1]))
    for threshold in (0.5, 0.01, 1e-6):
        assert model.years_to_stability(threshold) == S.index[threshold > S][0] - model.year


def test_reproductive_value_is_exactly_zero_past_childbearing():
    v = hamilton_perry(datasets.paper_census("Alaska")).reproductive_value
    assert (v.loc[30:] == 0).all()
    assert (v.loc[:25] > 0).all()


def test_a_model_cannot_be_changed():
    matrix, counts = np.array([[1.0, 1], [1, 0]]), by_age([3, 2])
    model = Model(matrix, counts, step=5, year=2000)
    matrix[0] = 99
    for handed_out in (counts, model.matrix, model.population, model.stable_structure):
        handed_out.iloc[0] = 99
    assert model.project(2005)[2005].tolist() == [5, 3]
    assert model.stable_structure.sum() == approx(1)
    with pytest.raises(AttributeError):
        model.step = 10
    assert pickle.loads(pickle.dumps(model)).matrix.equals(model.matrix)


def test_labels_and_not_positions_match_a_matrix_or_a_start_to_the_ages():
    table = pd.DataFrame([[1, 2], [3, 0]], index=[0, 5], columns=[0, 5])
    model = Model(table.iloc[::-1, ::-1], by_age([1, 0]), step=5)
    assert model.matrix.to_numpy().tolist() == [[1, 2], [3, 0]]
    assert model.starting_from(pd.Series({5: 7, 0: 1})).population.tolist() == [1, 7]
    assert model.population.tolist() == [1, 0]
    with pytest.raises(ValueError, match="starts at 10"):
        model.starting_from(by_age([1, 1, 1]))


def test_a_long_run_overflows_as_counts_but_not_as_shares():
    model = toy([[2, 2], [1, 0]], [1, 0])
    with pytest.raises(ValueError, match=r"overflow after 3\d\d\d"):
        model.project(10_000)
    assert model.stability_index(10_000).iloc[-1] < 1e-15


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (CYCLE, "cycle of 2 steps"),
        (TOO_OLD, "childbearing age"),
        (SWALLOWED, r"open group, ages 10\+, swallows"),
        (BARREN, "never has descendants"),
    ],
)
def test_a_time_that_does_not_exist_is_refused_with_its_cause(model, cause):
    for ask in (model.years_to_stability, model.estimate_years_to_stability):
        with pytest.raises(ValueError, match=cause):
            ask()
    assert pd.Series([repr(model)]).str.contains(cause).all()


@pytest.mark.parametrize("model", [SWALLOWED, BARREN, toy(np.eye(3), [1, 2, 3])])
@pytest.mark.parametrize(
    "name", ["intrinsic_rate", "damping_ratio", "stable_structure", "reproductive_value"]
)
def test_a_stable_population_that_does_not_exist_is_refused(model, name):
    with pytest.raises(ValueError, match="no stable structure"):
        getattr(model, name)


def test_edge_cases_that_do_exist():
    assert (CYCLE.damping_ratio, CYCLE.intrinsic_rate) == (1, approx(0))
    assert TOO_OLD.intrinsic_rate == approx(np.log((1 + 5**0.5) / 2) / 5)
    single = toy([[2]], [1])
    assert (single.damping_ratio, single.years_to_stability()) == (np.inf, 5)
    assert single.estimate_years_to_stability() == 5
    assert BARREN.project(10)[10].tolist() == [0, 0]
    with pytest.raises(ValueError, match="died out by 10"):
        BARREN.stability_index(10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: toy([[1, -1], [1, 0]], [1, 1]), r"row for ages 0-4.*ages 5\+ is negative"),
        (lambda: toy([[1, np.nan], [1, 0]], [1, 1]), "missing"),
        (lambda: toy([[1, 1j], [1, 0]], [1, 1]), "not a number"),
        (lambda: toy([[1, 1, 1], [1, 0, 0]], [1, 1]), "must be square"),
        (lambda: toy([[1, 1], [1]], [1, 1]), "one length"),
        (lambda: toy([[1e308]], [1]), "above the limit"),
        (lambda: toy([[1]], [0]), "not a population"),
        (lambda: toy([[1]], [1], step=0), "1 year or more"),
        (lambda: toy([[1]], [1], step=2.5), "whole number"),
        (lambda: toy(np.eye(501), np.ones(501)), "limit is 500"),
        (lambda: Model([[1]], [1], step=1), "pandas Series"),
        (lambda: CYCLE.project(-5), "before the launch"),
        (lambda: CYCLE.project(12), "Ask for 10 or 15"),
        (lambda: CYCLE.project(10**12), "20,000 steps"),
        (lambda: CYCLE.stability_index(10**400), "finite number"),
        (lambda: CYCLE.years_to_stability(0), "threshold must lie between"),
        (lambda: CYCLE.years_to_stability(np.nan), "finite number"),
        (lambda: toy([[1e-9, 1], [1, 0]], [9, 1]).years_to_stability(), "within the limit"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_changing_rates_apply_each_matrix_once_in_order():
    a, b = toy([[0, 2], [1, 0]], [1, 10]), toy([[1, 0], [3, 1]], [5, 5])
    assert project_through([a, b]).to_dict("list") == {0: [1, 10], 5: [20, 1], 10: [20, 61]}
    assert project_through([b, a], by_age([1, 0]))[10].tolist() == [6, 1]
    for models, message in (([], "empty"), (a, "list of models"), ([a, CYCLE], "Model 2")):
        with pytest.raises(ValueError, match=message):
            project_through(models)


def test_sensitivity_is_the_slope_of_the_dominant_eigenvalue(model):
    matrix, h = model.matrix.to_numpy(), 1e-6
    for i, j in [(0, 1), (2, 1), (3, 0), (-1, -1)]:
        nudge = np.zeros_like(matrix)
        nudge[i, j] = h
        up, down = (np.linalg.eigvals(matrix + sign * nudge).real.max() for sign in (1, -1))
        assert model.sensitivity.iloc[i, j] == approx((up - down) / (2 * h), abs=1e-6)
    assert model.elasticity.to_numpy().sum() == approx(1)
    assert model.elasticity.axes[1].equals(model.matrix.columns)


def test_elasticities_of_a_toy_by_hand():
    """λ = 2, w = 16, 4, 1 and v = 1, 4, 8, so v·w = 40."""
    model = toy([[0, 4, 16], [0.5, 0, 0], [0, 0.5, 0]], [1, 1, 1])
    assert model.elasticity.to_numpy() == approx(np.array([[0, 1, 1], [2, 0, 0], [0, 1, 0]]) / 5)
