"""Lotka's stable population: one sex, no migration.

Two schedules, each a Series by age, run through the module:

L
    The years lived in each age group for each girl born, from `person_years`.
m
    Daughters born to a woman in a year. Ages that it leaves out count as 0.

Births in a group are placed at its middle age, a. The formulas follow Preston, Heuveline and
Guillot (2001, chapters 6 and 7).
"""

import numpy as np
import pandas as pd

from stablepop import _checks
from stablepop._ages import mid_ages, same_groups
from stablepop._errors import StablePopError
from stablepop._life_table import life_table, person_years
from stablepop._model import Model

__all__ = [
    "birth_series",
    "generation_length",
    "gross_reproduction_rate",
    "intrinsic_rate",
    "iterate_rate",
    "leslie",
    "life_table",
    "lotka_sum",
    "momentum",
    "net_maternity",
    "net_reproduction_rate",
    "person_years",
    "stable_equivalent",
    "stable_rates",
]


def _width(schedule: pd.Series) -> int:
    ages = _checks.whole_ages(schedule.index)
    widths = set(np.diff(ages).tolist())
    if len(widths) != 1 or min(widths) < 1:
        raise StablePopError(
            "A schedule needs two or more age groups of one width, youngest first, with no gap. "
            f"Its ages are {ages.tolist()}. person_years() puts a life table in five-year groups."
        )
    return widths.pop()


def _schedules(L: pd.Series, m: pd.Series) -> tuple[pd.Series, pd.Series, int]:
    """L and m on the same ages, and the width of the groups."""
    L, m = _checks.by_age(L, "value of L"), _checks.by_age(m, "maternity rate")
    width = _width(L)
    if (L.to_numpy()[:-1] > width * (1 + 1e-9)).any():
        raise StablePopError(
            f"L is above {width}, the most years that one person can live in a group. Divide it "
            "by the life table's radix, often 100,000."
        )
    if len(m) > 1 and _width(m) != width:
        raise StablePopError(f"L has groups {width} years wide and m has groups of {_width(m)}.")
    if m.max() > 1:
        raise StablePopError("m is above 1 daughter a year. It must be a woman, not per 1,000.")
    for age in m.index[m.to_numpy() > 0]:
        if age not in L.index:
            raise StablePopError(f"m has a group at age {age}, and L has none.")
    return L, m.reindex(L.index, fill_value=0.0), width


def _births(L: pd.Series, m: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The middle ages at which daughters are born, and net maternity there."""
    L, m, width = _schedules(L, m)
    phi = L.to_numpy() * m.to_numpy()
    if not phi.any():
        raise StablePopError("No daughters are ever born, so Lotka's equation has no root.")
    return L.index.to_numpy(dtype=float)[phi > 0] + width / 2, phi[phi > 0]


def net_maternity(L: pd.Series, m: pd.Series) -> pd.Series:
    """φ = L m: the daughters that a newborn girl can expect to bear in each age group."""
    L, m, _ = _schedules(L, m)
    return (L * m).rename("net maternity")


def gross_reproduction_rate(m: pd.Series) -> float:
    """GRR = width × Σ m: the daughters of a woman who lives through all fertile ages."""
    m = _checks.by_age(m, "maternity rate")
    return _width(m) * float(m.sum())


def net_reproduction_rate(L: pd.Series, m: pd.Series) -> float:
    """NRR = Σ L m: the daughters of a newborn girl, allowing for her chance of dying."""
    return float(net_maternity(L, m).sum())


def lotka_sum(r: float, L: pd.Series, m: pd.Series) -> float:
    """Σ e^(−r a) L m, which is 1 when r is the intrinsic rate."""
    a, phi = _births(L, m)
    with np.errstate(over="ignore"):
        return float(np.exp(-_checks.number(r, "r") * a) @ phi)


def intrinsic_rate(L: pd.Series, m: pd.Series) -> float:
    """The r that solves Lotka's equation, 1 = Σ e^(−r a) L m, by Brent's root-finder.

    Examples
    --------
    Two daughters at an average age of 22.5 double the population in 22.5 years:

    >>> L, m = pd.Series({20: 5.0, 25: 5.0}), pd.Series({20: 0.4})
    >>> round(float(np.exp(22.5 * intrinsic_rate(L, m))), 9)
    2.0
    """
    return _root(*_births(L, m))


def _root(a: np.ndarray, phi: np.ndarray) -> float:
    from scipy.optimize import brentq  # Slow to import, and needed only here.

    # r lies between what it would be if all births fell at the first or at the last fertile age.
    ends = np.log(phi.sum()) / a[[0, -1]]
    low, high = ends.min() - 1e-6, ends.max() + 1e-6
    return float(brentq(lambda r: np.exp(-r * a) @ phi - 1, low, high, xtol=1e-15))


def iterate_rate(L: pd.Series, m: pd.Series, *, guess: float = 0.0) -> pd.Series:
    """Successive guesses at r, until two agree to twelve decimals. The last is the answer.

    Each round adds ln(Lotka's sum) / μ, where μ is the mean age of mothers at the present guess.
    From 0, the first round gives Lotka's approximation ln NRR / μ.
    """
    a, phi = _births(L, m)
    if abs(_checks.number(guess, "The guess")) > 1:
        raise StablePopError(f"The guess is a yearly rate such as 0.01, not {guess}.")
    guesses = [float(guess)]
    while len(guesses) < 2 or abs(guesses[-1] - guesses[-2]) > 1e-12:
        terms = np.exp(-guesses[-1] * a) * phi
        guesses.append(guesses[-1] + np.log(terms.sum()) / np.average(a, weights=terms))
    return pd.Series(guesses, name="r").rename_axis("round")


def generation_length(L: pd.Series, m: pd.Series) -> float:
    """T = ln NRR / r, the years in which the stable population is multiplied by the NRR."""
    a, phi = _births(L, m)
    r = intrinsic_rate(L, m)
    if abs(r) < 1e-9:  # The limit of 0/0 is the mean age of childbearing.
        return float(np.average(a, weights=phi))
    return float(np.log(phi.sum()) / r)


def stable_rates(L: pd.Series, m: pd.Series) -> pd.Series:
    """The stable population's yearly birth, death and growth rates, and its mean age.

    b = 1 / Σ e^(−r a) L and d = b − r. L must cover the whole of life.
    """
    r = intrinsic_rate(L, m)
    a = mid_ages(_checks.groups(L.index))
    people = np.exp(-r * a) * L.to_numpy(dtype=float)
    b = 1 / people.sum()
    mean_age = np.average(a, weights=people)
    return pd.Series({"birth_rate": b, "death_rate": b - r, "growth_rate": r, "mean_age": mean_age})


def leslie(L: pd.Series, m: pd.Series, population: pd.Series, *, year: int = 0) -> Model:
    """The Leslie model of these schedules, with a step as long as an age group is wide.

    Survival is L(x + n) / L(x), and the last two groups share T(open) / T(open − n). The first
    row is L(0) × (m(x) + survival × m(x + n)) / 2: a woman spends half a step in each group.
    """
    L, m, width = _schedules(L, m)
    index = _checks.groups(L.index)
    years, rates = L.to_numpy(), m.to_numpy()
    if not years[:-1].all():
        raise StablePopError(
            f"Nobody lives to {_checks.group_name(index, years.argmin())}. Use a younger open age."
        )
    survival = np.append(years[1:] / years[:-1], 0)
    survival[-2:] = years[-1] / years[-2:].sum()
    matrix = np.diag(survival[:-1], k=-1)
    matrix[-1, -1] = survival[-1]
    matrix[0] = years[0] * (rates + survival * np.append(rates[1:], rates[-1])) / 2
    counts = same_groups(_checks.by_age(population, "count"), index)
    return Model(matrix, pd.Series(counts, index, name=population.name), step=width, year=year)


def birth_series(
    L: pd.Series, m: pd.Series, population: pd.Series, *, year: int = 0, until: int
) -> pd.Series:
    """The girls born in each step, by the renewal equation, indexed by the step's first year.

    B(t) = G(t) + Σ B(t − j) × (φ(j − 1) + φ(j)) / 2. G is births to the women alive in `year`,
    and the sum is births to the girls born j steps before, who pass through two age groups.
    """
    L, m, width = _schedules(L, m)
    _checks.groups(L.index)
    if m.iloc[0] or m.iloc[-1] or not L.all():
        raise StablePopError("m must be 0 in the first and the open age group, and L never 0.")
    years = _checks.horizon(_checks.whole(year, "The year"), width, until)
    phi = (L * m).to_numpy()
    kernel = (phi[:-1] + phi[1:]) / 2
    # The launch population, traced back to the births that it came from.
    women = same_groups(_checks.by_age(population, "count"), L.index)
    births = list((width * women / L.to_numpy())[-2::-1])
    with np.errstate(over="ignore", invalid="ignore"):
        for start in years:
            births.append(kernel @ births[: -len(kernel) - 1 : -1])
            if not np.isfinite(births[-1]):
                raise StablePopError(f"The births overflow in {start}. Stop earlier.")
    return pd.Series(births[len(kernel) :], index=years, name="births")


def stable_equivalent(model: Model) -> pd.Series:
    """n* = w × v·n / v·w: the stable population that ends up as large as the launch population."""
    spectrum = model._equivalent
    return model._by_age(spectrum.w[0] * spectrum.stable_size(model._stack)[0], "stable equivalent")


def momentum(L: pd.Series, m: pd.Series, population: pd.Series) -> float:
    """The final size over today's, if fertility fell or rose to replacement, m / NRR, at once."""
    L, m, _ = _schedules(L, m)
    model = leslie(L, m / _births(L, m)[1].sum(), population)
    return float(stable_equivalent(model).sum() / model.population.sum())
