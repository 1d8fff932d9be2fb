"""Lesson 08: reading a file, small areas, and errors."""

import pandas as pd

from stablepop import datasets, hamilton_perry, small_areas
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
        "Who will be 30-34 in 2020? Add to them what the same ages gained ten years before.",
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


@exercise
def controlled_count(country: str) -> Key:
    n = datasets.census(country)
    projection = hamilton_perry(n, years=(2000, 2010)).project(2020)
    controlled = small_areas.control_to_total(projection, {2020: n[2020].sum()})
    raw, right, actual = projection.at[0, 2020], controlled.at[0, 2020], n.at[0, 2020]
    return Key(
        right,
        f"Knowing the total takes the miss for the children of {country} from "
        f"{raw / actual - 1:+.1%} to {right / actual - 1:+.1%}.",
        "After the control, all the groups should add up to the actual total. Do yours?",
        {
            "That is the projection before it is controlled.": raw,
            "The factor is upside down: the outside total goes on top.": raw * raw / right,
            "That is the actual count. Only the total is known in advance.": actual,
        },
        decimals=0,
        tolerance=6e-4,  # The lesson prints its factor to three decimals.
    )
