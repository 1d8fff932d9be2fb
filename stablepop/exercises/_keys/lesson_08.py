"""Lesson 08: reading files, odd intervals, small areas, and errors."""

import pandas as pd

from stablepop import datasets, hamilton_perry
from stablepop.exercises._checking import Key, exercise


@exercise
def women_from_file(country: str) -> Key:
    women, men = (datasets.census(country, sex=sex).round() for sex in ("female", "male"))
    return Key(
        women[2010],
        f"The 18 groups add up to the {women[2010].sum():,.0f} women that the file prints for "
        f"{country}, with the row for 65 and over left out.",
        "Pick your country with area=, the women with sex=, and then the column 2010.",
        {
            'That is both sexes. Ask for sex="female".': women[2010] + men[2010],
            "That is the count of 2000.": women[2000],
        },
        decimals=0,
    )


@exercise
def men_by_hand(country: str) -> Key:
    women, men = (datasets.census(country, sex=sex).round() for sex in ("female", "male"))
    return Key(
        men[2010],
        f"The 18 groups add up to the {men[2010].sum():,.0f} men that the file prints for "
        f"{country}, and you needed only a few words of its language.",
        "Print your long table. Does each row have an age, a sex, a year and a whole number?",
        {
            "Those are the women. Erkek means male.": women[2010],
            "That is both sexes. Name the column with sex=, and pick the men.": (
                women[2010] + men[2010]
            ),
            "That is the count of 2000. The footnote gives the years.": men[2000],
            'The point marks thousands here. Load the file with thousands=".".': men[2010] / 1000,
        },
        decimals=0,
    )


@exercise
def two_years_on(country: str) -> Key:
    n = datasets.census(country)[2010]
    right = (2 * n[15] + 3 * n[20]) / 5
    return Key(
        right,
        f"By ageing alone, the group aged 20-24 in {country} changes by "
        f"{right / n[20] - 1:+.1%} in two years, which the count of 2010 would miss.",
        "Write down the five ages that those aged 20-24 in 2012 had in 2010. Which groups are "
        "they in?",
        {
            "That is the group in 2010. Some have left it since, and others have joined.": n[20],
            "That is one year on. Two of the five ages come from below.": (n[15] + 4 * n[20]) / 5,
            "That is three years on. Swap the two fractions.": (3 * n[15] + 2 * n[20]) / 5,
            "That goes back in time. They were younger in 2010.": (3 * n[20] + 2 * n[25]) / 5,
        },
        decimals=0,
        tolerance=1e-6,
    )


@exercise
def mape_function(country: str) -> Key:
    def mape(projected: pd.Series, counted: pd.Series) -> float:
        return (100 * (projected / counted - 1)).abs().mean()

    n = datasets.census(country)
    projected = hamilton_perry(n, years=(2000, 2010)).project(2020)[2020]
    return Key(
        mape,
        f"For {country} in 2020, the ratios of 2000-2010 miss a typical group by "
        f"{mape(projected, n[2020]):.1f}%, and assuming no change misses by "
        f"{mape(n[2010], n[2020]):.1f}%.",
        "Work out each group's percent error for that case on paper.",
        {
            "That is the bias: errors cancel unless you drop their signs.": (
                lambda p, c: (100 * (p / c - 1)).mean()
            ),
            "That is a fraction. Multiply by 100.": lambda p, c: mape(p, c) / 100,
            "Divide each error by the count, not by the projection.": lambda p, c: mape(c, p),
        },
        decimals=1,
        cases={
            "two groups": (pd.Series([150, 16]), pd.Series([100, 20])),
            "your country": (projected, n[2020]),
        },
    )


@exercise
def cohort_difference(country: str) -> Key:
    n = datasets.census(country)
    earlier, later = n[2000], n[2010]
    gain, by_ratio = later[30] - earlier[20], later[20] * later[30] / earlier[20]
    right = later[20] + gain
    return Key(
        right,
        f"The cohort {'gains' if gain > 0 else 'loses'} {abs(gain):,.0f} people, as the one before "
        f"it did; a ratio would give {by_ratio:,.0f}, and {country} really had "
        f"{n.at[30, 2020]:,.0f}.",
        "Who will be 30-34 in 2020? Add what the cohort aged 20-24 in 2000 gained by 2010.",
        {
            "That is the difference. Add it to the cohort that comes next.": gain,
            "The sign is wrong: the difference is the later count less the earlier.": later[20]
            - gain,
            "You multiplied by a ratio. Add the difference.": by_ratio,
            "You followed the same age group, not the same cohort.": 2 * later[30] - earlier[30],
        },
        decimals=0,
        tolerance=1e-6,
    )
