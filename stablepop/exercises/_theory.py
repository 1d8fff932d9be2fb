"""Keys to the exercises on Leslie models: lessons 02, 04 and 05."""

import numpy as np

from stablepop import (
    countries,
    datasets,
    dissimilarity,
    distance_to_stable,
    ediev,
    lotka,
    project_through,
)
from stablepop.exercises._checking import Key, exercise


@exercise
def net_reproduction_rate(country: str) -> Key:
    L, m = countries.schedules(country, 2020)
    nrr = lotka.net_reproduction_rate(L, m)
    return Key(
        nrr,
        "Multiply years lived by daughters a year, age by age, and add up.",
        {
            "That is the gross rate: it ignores deaths.": lotka.gross_reproduction_rate(m),
            "L already counts the five years, so do not multiply by 5.": 5 * nrr,
            "m is already daughters only, so do not divide by 2.05.": nrr / 2.05,
        },
    )


@exercise
def lotka_sum(country: str) -> Key:
    L, m = countries.schedules(country, 2020)
    right = lotka.lotka_sum(0.01, L, m)
    return Key(
        right,
        "Multiply net maternity by np.exp(-r * a), where a is the middle age, and add up.",
        {
            "You used the first age of each group. Use its middle.": right * np.exp(0.025),
            "The exponent needs a minus sign.": lotka.lotka_sum(-0.01, L, m),
            "That is the sum at r = 0, the NRR.": lotka.lotka_sum(0, L, m),
        },
    )


@exercise
def stable_ratio(country: str) -> Key:
    L, m = countries.schedules(country, 2020)
    growth, survival = np.exp(-60 * lotka.intrinsic_rate(L, m)), L[60] / L[0]
    return Key(
        growth * survival,
        "Work out exp(-r a) L for each of the two groups, and divide.",
        {
            "That is survival alone. The two cohorts also differed in size at birth.": survival,
            "That is the ratio of their births alone. Allow for deaths.": growth,
            "The exponent needs a minus sign.": survival / growth,
            "It is upside down: the older group goes on top.": 1 / (growth * survival),
        },
    )


@exercise
def gap_after_a_century(country: str) -> Key:
    model = countries.leslie(country, 2020)
    own, niger = model.population, datasets.census("Niger", sex="female")[2020]
    ends = [model.starting_from(start).project(2120)[2120] for start in (own, niger)]
    return Key(
        dissimilarity(*ends),
        "Project both starts to 2120 under the same model, then compare the two results.",
        {
            "That is the gap at the start. Project both first.": dissimilarity(own, niger),
            "Niger's women must follow your country's rates, not their own.": dissimilarity(
                ends[0], countries.leslie("Niger", 2020).project(2120)[2120]
            ),
        },
    )


@exercise
def lasting_ratio(country: str) -> Key:
    v = countries.leslie(country, 2020).reproductive_value
    return Key(
        v[30] / v[10],
        "The final size is proportional to the total reproductive value of the start.",
        {
            "Equal numbers at the start do not give equal numbers at the end.": 1.0,
            "It is upside down: the women aged 30-34 go on top.": v[10] / v[30],
            "That compares them with girls aged 0-4, not 10-14.": v[30],
        },
    )


@exercise
def gap_under_history(country: str) -> Key:
    history = countries.history(country)
    own = history[0].population
    flat = own * 0 + 1
    ends = [project_through(history, start)[2020] for start in (own, flat)]
    frozen = [history[0].starting_from(start).project(2020)[2020] for start in (own, flat)]
    return Key(
        dissimilarity(*ends),
        "Send both starts through the same list of models with sp.project_through.",
        {
            "That is the gap in 1950. Project both first.": dissimilarity(own, flat),
            "You held the rates of the first step constant.": dissimilarity(*frozen),
        },
    )


@exercise
def absolute_distance(country: str) -> Key:
    model = countries.leslie(country, 1985)
    u, q = ediev.potentials(model), ediev.relative_sizes(model, 1985)[1985]
    right = distance_to_stable(model, "absolute", until=1985)[1985]
    return Key(
        right,
        "Find u and q as the lesson did for Austria, then add up u times the size of q − 1.",
        {
            "The deviations cancel unless you drop their signs.": 0.0,
            "You left out the weights, u.": (q - 1).abs().sum(),
            "This member of the family is not divided by U.": right / u.sum(),
            "Scale w to 1 in the first group before you form u.": (
                right * model.stable_structure[0]
            ),
        },
    )


@exercise
def own_convex_function(country: str) -> Key:
    model = countries.leslie(country, 1985)
    return Key(
        distance_to_stable(model, lambda q: (np.sqrt(q) - 1) ** 2, until=2035),
        "Pass sp.distance_to_stable a function of q, such as lambda q: ...",
        {
            "That is the quadratic measure. Take the square root of q first.": distance_to_stable(
                model, "quadratic", until=2035
            )
        },
    )


@exercise
def standard_distance(country: str) -> Key:
    women = datasets.census(country, sex="female")
    a, b, everyone = women[1970], women[2020], datasets.census(country)
    right = ediev.standard_distance(a, b)
    return Key(
        right,
        "Multiply each count by the standard v, turn each year into shares, and compare.",
        {
            "Formula 30 has no factor of one half.": right / 2,
            'You used both sexes. Load the census with sex="female".': ediev.standard_distance(
                everyone[1970], everyone[2020]
            ),
            "You compared shares of people. Weigh them by v first.": 2 * dissimilarity(a, b),
        },
    )
