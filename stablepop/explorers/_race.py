"""Lesson 09: estimates of r against the model's own r, with every country as a point."""

from functools import cache

import numpy as np
import pandas as pd

from stablepop import countries, datasets, ediev, regressions
from stablepop._ratios.summary import summarize
from stablepop._tables import checks
from stablepop.datasets._un import interpolated_rates
from stablepop.explorers._controls import country_menu, menu, percent, slider
from stablepop.explorers._explorer import Explorer
from stablepop.lotka._counts import YOUNG
from stablepop.plots._panel import Panel, Scale
from stablepop.plots._style import BLUE, INK, ORANGE, RED, SKY

METHODS = [
    "initial rate",
    "natural increase",
    "US counties",
    "2016, one input",
    "2016, four inputs",
    "Swanson 2024",
    "2024, refitted",
    "Ediev's values",
    "young ages",
]
CHILDREN = ["child ratios", "fertility rows"]
PERIODS = [(1970, 1975), (1985, 1990), (2000, 2005), (2015, 2020)]
MENDED_SLOPE = 1.178
"""Equation 14 of 2016 has 1.778. See the misprint in `regressions.equations`."""

Years = tuple[int, int]


@cache
def _counts(years: Years) -> list[pd.DataFrame]:
    """The earlier and the later count, with a row for each country."""
    census = datasets.census()
    return [census[year].unstack() for year in years]


def _natural_increase(names: pd.Index, year: int) -> pd.Series:
    """The crude birth rate less the crude death rate, per 1,000."""
    people = datasets.census(names, sex="each", open_age=100)[year].to_numpy()
    found = {}
    for name, by_sex in zip(names, people.reshape(len(names), 2, -1), strict=True):
        fertility = datasets.fertility(name, year)
        gain = fertility.to_numpy() @ by_sex[0, fertility.index // 5]
        for sex, counts in zip(checks.SEXES, by_sex, strict=True):
            # The counts do not split ages 0-4, so a fifth of them are taken to be infants.
            infants, children, *older = interpolated_rates(name, year, sex)
            gain -= counts @ [(infants + 4 * children) / 5, *older]
        found[name] = 1000 * gain / by_sex.sum()
    return pd.Series(found)


@cache
def _study(years: Years) -> pd.DataFrame:
    """The countries that have every input, with their models by fertility rows."""
    study = countries.study(years).dropna(subset="life_expectancy")
    return study.assign(natural_increase=sum(_natural_increase(study.index, y) for y in years) / 2)


@cache
def _race(years: Years, children: str, papers_only: bool) -> tuple[pd.Series, pd.DataFrame]:
    """r, and every estimate of it but that from the young ages, which has a slider."""
    table = _study(years)
    if children == "child ratios":
        table = table.assign(**summarize(datasets.census(table.index), years=years))
    table = table[(table["problem"] == "") & (table["in_paper"] | (not papers_only))]

    def line(fit: pd.Series) -> pd.Series:
        return fit.iloc[0] + table[fit.index[1:]] @ fit.iloc[1:]

    def printed(name: str, initial_rate: str = "first_step_rate") -> pd.Series:
        return regressions.coefficients(name).rename({"initial_rate": initial_rate})

    mended = printed("r_from_initial_rate_countries")
    mended["first_step_rate"] = MENDED_SLOPE
    v = ediev.standard_potentials()["v"]
    earlier, later = (count.loc[table.index, v.index] @ v for count in _counts(years))
    estimates = [
        table["initial_rate"],
        line(printed("r_from_natural_increase")) / 1000,
        line(printed("r_from_initial_rate_counties", "initial_rate")),
        line(mended),
        line(printed("r_from_components")),
        line(printed("r_from_mean_age")),
        line(regressions.refit(table, "intrinsic_rate", ["first_step_rate", "initial_mean_age"])),
        np.log(later / earlier) / 5,
    ]
    return table["intrinsic_rate"], pd.DataFrame(dict(zip(METHODS[:-1], estimates, strict=True)))


def race(
    years: Years, children: str, papers_only: bool = False, under: int = YOUNG
) -> tuple[pd.Series, pd.DataFrame]:
    """r by country, and a column for each of the `METHODS`."""
    r, estimates = _race(years, children, papers_only)
    earlier, later = (count.loc[r.index, : under - 1] for count in _counts(years))
    return r, estimates.assign(**{METHODS[-1]: np.log(later / earlier).mean(axis=1) / 5})


def _draw(
    left: Panel,
    right: Panel,
    method: str,
    children: str,
    years: Years,
    papers_only: bool,
    country: str,
    under: int,
) -> str:
    r, estimates = race(years, children, papers_only, under)
    limits = (-4, 6)
    dots = 100 * pd.concat([estimates[method], r], axis=1).clip(limits[0] / 100, limits[1] / 100)
    left.line(limits, limits, color=INK, linewidth=1, label="estimate equal to r")
    left.dots(*dots.to_numpy().T, color=BLUE, markersize=5, alpha=0.55)
    left.dots(*dots.reindex([country]).to_numpy().T, color=RED, marker="D", label=country)
    x = Scale(f"Estimate by “{method}”, % a year", limits, grid=True)
    y = Scale("The model's r, % a year", limits, grid=True)
    left.frame(f"{len(r)} countries, {years[0]}-{years[1]}", x, y)

    misses = 100 * estimates.sub(r, axis=0).abs()
    scores, rows, most = misses.mean(), len(METHODS), 1.65
    edges = np.arange(rows, -1, -1)
    right.bars(edges, scores, across=True, color=SKY)
    right.bars(edges, scores.where(scores.index == method, 0), across=True, color=ORANGE)
    for top, (name, score) in zip(edges, scores.items(), strict=False):
        start = score / most if score < most / 2 else 0  # A long bar holds its own label.
        words = f"{name}: {score:.2f}"
        right.text(start + 0.015, (top - 0.5) / rows, words, va="center", size=9.5)
    x = Scale("Mean absolute error, percentage points a year", (0, most))
    right.frame(f"The race, on {children}", x, Scale("", (0, rows), ticks=((0, ""),)))

    marked = f"{country} is not in this race."
    if country in r.index:
        true, guess = percent(r[country]), percent(estimates.at[country, method])
        marked = f"{country} has an r of {true}, and an estimate of {guess}."
    return (
        f"In {years[0]}-{years[1]} the smallest error is that of “{scores.idxmin()}”. The worst "
        f"case for “{method}” is {misses[method].idxmax()}, off by {misses[method].max():.2f} "
        f"points. {marked}"
    )


def rate_race(country: str = "Thailand") -> Explorer:
    """Race nine estimates of r across countries, on child ratios and on fertility rows.

    Each published equation gets its own paper's inputs. `country` is the one that is marked.
    """
    field = [("all with death rates", False), ("the papers' 62", True)]
    controls = {
        "method": menu("Method", METHODS, METHODS[-1]),
        "children": menu("Children from", CHILDREN, CHILDREN[1]),
        "years": menu("Counts", [(f"{a}-{b}", (a, b)) for a, b in PERIODS], (2000, 2005)),
        "papers_only": menu("Countries", field, False),
        "country": country_menu(country, "Mark", death_rates=True),
        "under": slider("Young ages: under", YOUNG, 10, 45, 5),
    }
    alt = "One estimate of r against the model's r for every country, and nine methods' errors."
    return Explorer(_draw, controls, alt=alt)
