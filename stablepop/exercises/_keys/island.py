"""The lessons' toy population: three groups of 15 years."""

import pandas as pd

AGES = pd.Index([0, 15, 30], name="age")


def column(*values: float) -> pd.Series:
    return pd.Series(values, AGES, dtype=float)


def matrix(*first_row: float, survival: tuple[float, float] = (0.5, 0.5)) -> pd.DataFrame:
    rows = [first_row, [survival[0], 0, 0], [0, survival[1], 0]]
    return pd.DataFrame(rows, AGES, AGES, dtype=float)
