import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import (
    Model,
    StablePopWarning,
    countries,
    datasets,
    distance_to_stable,
    ediev,
    hamilton_perry,
    lotka,
)
from tests.support import by_age, outside, random_census, random_matrix, random_start, toy

NAMES = [
    "kullback",
    "kullback_backward",
    "kullback_symmetric",
    "absolute",
    "quadratic",
    "quartic",
    "instability",
    "absolute_births",
    "contrast",
    "exponential",
]
MEASURES = [
    *NAMES,
    ediev.power(1.5),
    ediev.power(3, of_births=True),
    ediev.convex_difference(np.square),
    ediev.dead_zone("absolute", 0.1),
    ediev.dead_zone("kullback", 0.1),
    ediev.dead_zone("contrast", 0.3),
    lambda q: (np.sqrt(q) - 1) ** 2,
]


@pytest.fixture(scope="module")
def austria():
    return countries.leslie("Austria", 1985)


def assert_never_rises(distance):
    values = distance.to_numpy()
    assert not np.isnan(values).any()
    slack = 1e-9 * (1 + np.abs(values[np.isfinite(values)]).max(initial=0))
    assert (values[1:] <= values[:-1] + slack).all()
    assert (values >= -slack).all()


@pytest.mark.parametrize("seed", range(24))
def test_no_measure_rises_under_constant_rates(seed):
    rng = np.random.default_rng(seed)
    if seed % 3:
        model = Model(random_matrix(rng, 9, seed % 2), random_start(rng, 9), step=5)
    else:
        model = hamilton_perry(random_census(rng))
    a, b = (random_start(rng, len(model.population)) for _ in "ab")
    until = model.year + 200 * model.step
    for measure in MEASURES:
        for distance in (
            distance_to_stable(model.starting_from(a), measure, until=until),
            ediev.distance_between(model, a, b, measure, until=until),
        ):
            assert_never_rises(distance)
            assert distance.iloc[-1] < 1e-6


@pytest.mark.parametrize("seed", range(24))
def test_no_measure_rises_under_changing_rates(seed):
    rng = np.random.default_rng(seed)
    a, b = random_start(rng, 9), random_start(rng, 9)
    models = [Model(random_matrix(rng, 9, seed % 2), a, step=5) for _ in range(40)]
    for measure in MEASURES:
        assert_never_rises(ediev.distance_between(models, a, b, measure))
    absolute = ediev.distance_between(models, a, b)
    assert absolute.iloc[-1] < absolute.iloc[0] / 10
    assert ediev.potentials(models).sum().to_numpy() == approx(ediev.potentials(models)[0].sum())


def test_a_repeated_model_is_constant_rates(austria):
    a, b = austria.population, by_age(np.ones(18))
    for measure in NAMES:
        constant = ediev.distance_between(austria, a, b, measure, until=2020)
        listed = ediev.distance_between([austria] * 9, a, b, measure, until=2020)
        assert listed.to_numpy() == approx(constant.to_numpy())
        to_stable = ediev.distance_between(
            austria, a, austria.stable_structure, measure, until=2020
        )
        assert to_stable.values == approx(distance_to_stable(austria, measure, until=2020).values)


def test_table_5_1_by_hand():
    # λ = 1, w = (1, 1), v = (1, 0.5), so u = (1, 0.5); V = 6 and b* = 4, so q = (0.5, 2).
    model, ln = toy([[0.5, 0.5], [1, 0]], [2, 8]), np.log
    assert ediev.potentials(model).tolist() == approx([1, 0.5])
    assert ediev.relative_sizes(model, 0)[0].tolist() == approx([0.5, 2])
    kullback, backward = (0.5 * ln(0.5) + ln(2)) / 1.5, -(ln(0.5) + 0.5 * ln(2)) / 1.5
    expected = {
        "kullback": kullback,
        "kullback_backward": backward,
        "kullback_symmetric": (kullback + backward) / 2,
        "absolute": 1,
        "quadratic": 0.75,
        "quartic": 0.5625,
        "instability": abs(2 - 4) / 6 + 0.5 * abs(8 - 4) / 6,
        "absolute_births": 2 + 0.5 * 4,
        "contrast": 2 / 6 - 0.5 * 4 / 12,
        "exponential": np.expm1(-0.5) + 0.5 * np.expm1(1),
        ediev.power(3, of_births=True): 8 + 0.5 * 64,
        ediev.convex_difference(np.square): (4 - 16) + 0.5 * (64 - 16),
        ediev.dead_zone("absolute", 0.6): 0.5 * 0.4,
        ediev.dead_zone("kullback", 0): kullback,
    }
    for measure, value in expected.items():
        assert distance_to_stable(model, measure, until=0)[0] == approx(value)


def test_austria_is_close_to_tables_a1_and_a2(austria):
    paper = datasets.paper_table("e2003_austria_distances").set_index(["table", "year"])
    teens = austria.population.where(austria.population.index.isin([10, 15]), 0)
    for name, column in {"absolute": "abs", "quadratic": "abs2"}.items():
        one = distance_to_stable(austria, name, until=2060)
        two = ediev.distance_between(austria, austria.population, teens, name, until=2060)
        assert one.to_numpy() == approx(paper.loc["A1", column].loc[:2060].to_numpy(), rel=0.11)
        assert two.to_numpy() == approx(paper.loc["A2", column].loc[:2060].to_numpy(), rel=0.11)
    kullback = ediev.distance_between(austria, austria.population, teens, "kullback", until=2100)
    assert np.isinf(kullback[1985])
    assert np.isfinite(kullback[2050])


def test_standard_potentials_rescaled_give_a_positive_falling_kullback(austria):
    u = ediev.standard_potentials()["u"]
    distance = distance_to_stable(austria, "kullback", until=2100, potentials=u)
    q = (austria.population / austria.stable_structure).loc[:50]
    q *= u.sum() / (u @ q)
    assert distance[1985] == approx(u @ (q * np.log(q)) / u.sum())
    assert distance.is_monotonic_decreasing
    assert distance.min() > 0


@pytest.mark.parametrize(
    ("measure", "value"),
    [  # q = (0, 3) with u = (1, 0.5).
        ("kullback", np.log(3)),
        ("kullback_backward", np.inf),
        ("kullback_symmetric", np.inf),
        ("contrast", 0.75),
        (lambda q: q * np.log(q), 1.5 * np.log(3)),
        (lambda q: q * math.log(q), 1.5 * np.log(3)),
        (lambda q: -math.log(q), np.inf),
        (lambda q: 1 / q - 1, np.inf),
        (lambda q: max(1 - q, 0), 1),
    ],
)
def test_an_empty_group_counts_with_its_limit(measure, value):
    model = toy([[0.5, 0.5], [1, 0]], [0, 8])
    assert distance_to_stable(model, measure, until=0)[0] == approx(value)


def test_people_whom_the_stable_population_lacks_are_not_dropped():
    model = toy(
        [[1, 0, 1], [1, 0, 0], [0, 0, 0]], [1, 1, 1]
    )  # Nobody ever reaches the third group.
    assert distance_to_stable(model, "absolute", until=5).tolist() == approx([1, 0])
    assert distance_to_stable(model, "kullback", until=5).tolist() == approx([np.inf, 0])


def test_an_age_segment_shows_the_distance_of_that_many_years_before(austria):
    whole = distance_to_stable(austria, "quadratic", until=2065)
    segment = distance_to_stable(austria, "quadratic", until=2085, from_age=20)
    assert segment.loc[2005:].to_numpy() == approx(whole.to_numpy())
    q = (austria.population / lotka.stable_equivalent(austria)).shift(-4)
    assert segment[1985] == approx((ediev.potentials(austria) * (q - 1) ** 2).sum())
    pair = austria, austria.population, by_age(np.ones(18))
    shifted = ediev.distance_between(*pair, until=2025, from_age=20).loc[2005:]
    assert shifted.to_numpy() == approx(ediev.distance_between(*pair, until=2005).to_numpy())


@pytest.mark.parametrize("width", [1, 5])
def test_formulas_28_to_32_by_hand(width):
    rng = np.random.default_rng(width)
    census = random_census(rng, width=width)
    table = datasets.paper_table(f"e2003_potentials_{width}yr").set_index("age_start")
    a, b = (census[year].loc[:50] / (census[year].loc[:50] @ table["v"]) for year in census)
    first, second = census[2000], census[2010]
    assert ediev.relative_distance(first, second) == approx(table["u"] @ (a / b - 1).abs())
    formula_30 = approx(table["v"] @ (a - b).abs())
    assert ediev.standard_distance(first, second) == formula_30
    assert ediev.structural_change(census).to_dict() == {2010: formula_30}
    assert ediev.distance_table(census).to_numpy().tolist() == [[0, formula_30], [formula_30, 0]]
    assert ediev.relative_distance(first, second.mask(second.index == 10, 0)) == np.inf


def test_us_groups_are_near_or_far_as_in_table_8_3():
    rows = outside("us_race_hispanic_1980_2000.csv").query("year == 2000 and sex == 'female'")
    table = ediev.distance_table(
        rows.pivot(index="age_start", columns=["race", "hispanic_origin"], values="count")
    )
    names = list(table.index)
    hispanic = next(name for name in names if name[0] == "white" and name[1].startswith("hisp"))
    other = next(name for name in names if name[0] == "white" and name[1].startswith("no"))
    assert table.to_numpy()[names.index(hispanic), names.index(other)] > 0.1  # Printed: 0.13.


def test_a_function_that_is_not_convex_warns_and_can_rise(austria):
    dented = austria.stable_structure
    dented[0], dented[10] = 0.5 * dented[0], 1.5 * dented[10]
    with pytest.warns(StablePopWarning, match="not convex"):
        distance = distance_to_stable(
            austria.starting_from(dented), lambda q: np.abs(q - 1) ** 0.3, until=2100
        )
    assert distance.diff().max() > 0.01


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: distance_to_stable(m, "kulback", until=2000), "Did you mean 'kullback'"),
        (lambda m: distance_to_stable(m, np.square, until=2000), "at q = 1"),
        (lambda m: distance_to_stable([m], "absolute", until=2000), "one Model"),
        (lambda m: distance_to_stable(m, "absolute", until=2000, from_age=40), "Start younger"),
        (lambda m: distance_to_stable(m, "absolute", until=2000, from_age=3), "0, 5, 10"),
        (
            lambda m: distance_to_stable(
                m, "absolute", until=2000, potentials=ediev.standard_potentials(1)["u"]
            ),
            "model's age groups",
        ),
        (lambda m: ediev.relative_sizes(m.starting_from(by_age([0] * 17 + [1])), 2000), "dies out"),
        (lambda m: ediev.distance_between(m, m.population, m.population), "until="),
        (
            lambda m: ediev.distance_between([m], m.population, m.population, until=2000),
            "run to 1990",
        ),
        (lambda m: ediev.power(0.5), "not convex"),
        (lambda m: ediev.standard_distance(m.population, by_age(np.ones(9), 10)), "1 or 5 years"),
        (lambda m: ediev.distance_table(pd.DataFrame({"x": m.population * -1})), "x: .*negative"),
    ],
)
def test_bad_input_is_named(austria, call, message):
    with pytest.raises(ValueError, match=message):
        call(austria)
