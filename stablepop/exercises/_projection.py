"""Keys to the exercises on projection: lessons 00, 01 and 08."""

from stablepop import datasets, hamilton_perry, small_areas
from stablepop.exercises._checking import Key, exercise


@exercise
def share_under_15(country: str) -> Key:
    n = datasets.census(country)[2020]
    return Key(
        n.loc[:10].sum() / n.sum(),
        "Add up the three youngest groups, and divide by the total.",
        {
            "You included the row 15, which holds ages 15-19.": n.loc[:15].sum() / n.sum(),
            "You left out the row 10, which holds ages 10-14.": n.loc[:5].sum() / n.sum(),
            "That is the number of children. Divide it by the total.": n.loc[:10].sum(),
        },
    )


@exercise
def cohort_ratio(country: str) -> Key:
    n = datasets.census(country)
    right = hamilton_perry(n, years=(2000, 2010)).ratios[30]
    earlier, later = n[2000], n[2010]
    return Key(
        right,
        "How old were the 30-34-year-olds of 2010 at the earlier count?",
        {
            "You divided the same age group, not the same cohort.": later[30] / earlier[30],
            "In ten years a cohort moves two groups, not one.": later[30] / earlier[25],
            "A ratio is named for the age at the later count.": later[40] / earlier[30],
            "It is upside down: the later count goes on top.": 1 / right,
        },
        tolerance=5e-4,
    )


@exercise
def open_group(country: str) -> Key:
    n = datasets.census(country)
    model = hamilton_perry(n, years=(2000, 2010))
    earlier, later, ratio = n[2000], n[2010], model.ratios[85]
    return Key(
        model.project(2020).at[85, 2020],
        "Who will be 85 or more in ten years? Pool those groups in both counts.",
        {
            "That is the ratio. Now apply it to the count of 2010.": ratio,
            "The ratio is right. Apply it to all who will be 85 or more.": ratio * later[85],
            "You used ages 75-79 alone. Pool the older groups too.": (
                later[85] / earlier[75] * later[75]
            ),
            "In ten years, people younger than 80 reach the open group too.": (
                later[85] / earlier.loc[80:].sum() * later.loc[80:].sum()
            ),
        },
    )


@exercise
def backtest_error(country: str) -> Key:
    n = datasets.census(country)
    projected = hamilton_perry(n, years=(2000, 2010)).project(2020)[2020].sum()
    actual = n[2020].sum()
    error = 100 * (projected / actual - 1)
    return Key(
        error,
        "Project from years=(2000, 2010), add up 2020, and compare it with the actual total.",
        {
            "That is a fraction. Multiply by 100.": error / 100,
            "Divide by the actual total, not the projected one.": error * actual / projected,
            "That is the projected total as a percentage. Take away 100.": error + 100,
            "No error at all: your model started from 2020. Give it years=.": 0.0,
        },
    )


@exercise
def controlled_count(country: str) -> Key:
    n = datasets.census(country)
    projection = hamilton_perry(n, years=(2000, 2010)).project(2020)
    controlled = small_areas.control_to_total(projection, {2020: n[2020].sum()})
    raw, right = projection.at[0, 2020], controlled.at[0, 2020]
    return Key(
        right,
        "Multiply the projected group by the outside total over the projected total.",
        {
            "That is the projection before it is controlled.": raw,
            "The factor is upside down: the outside total goes on top.": raw * raw / right,
            "That is the actual count. Only the total is known in advance.": n.at[0, 2020],
        },
        tolerance=1e-5,
    )


@exercise
def cohort_difference(country: str) -> Key:
    n = datasets.census(country)
    earlier, later = n[2000], n[2010]
    right = small_areas.project_differences(n, 2020, years=(2000, 2010)).at[30, 2020]
    return Key(
        right,
        "Find what the cohort that reached 30-34 in 2010 gained, and add it to the next one.",
        {
            "That is the difference. Add it to the cohort that comes next.": later[30]
            - earlier[20],
            "You multiplied by a ratio. Add the difference.": later[20] * later[30] / earlier[20],
            "You followed the same age group, not the same cohort.": 2 * later[30] - earlier[30],
        },
        tolerance=1e-6,
    )


@exercise
def mape(country: str) -> Key:
    test = small_areas.backtest(datasets.census(country), years=(2000, 2010, 2020))
    return Key(
        test.overall["mape"],
        "Take each group's percent error, drop its sign, and then take the mean.",
        {
            "That is the bias: errors cancel unless you drop their signs.": test.overall["bias"],
            "That is a fraction. Multiply by 100.": test.overall["mape"] / 100,
            "Divide each error by the count, not by the projection.": (
                100 * (test.counts["counted"] / test.counts["projected"] - 1).abs().mean()
            ),
            "That is the no-change baseline's MAPE.": test.overall["no_change_mape"],
        },
    )
