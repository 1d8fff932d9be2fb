"""Tables 2 to 6 of Swanson and Tedrow, which both versions print, each with its own convention."""

from collections.abc import Iterator

import pandas as pd

from stablepop import datasets
from stablepop._ledger import inputs
from stablepop._ledger.comparison import Claim, Figure, cells, own
from stablepop._tables.ages import label_ages

_TABLES = {
    2: ("Alaska", "Alaska"),
    3: ("United States", "United States"),
    4: ("Whitman County", "Whitman County"),
    5: ("Whitman County", "United States"),
}


def projection(place: str, rates_of: str, convention: str) -> pd.DataFrame:
    model = inputs.model(rates_of, convention).starting_from(inputs.counts(place)[2010])
    return label_ages(model.project(until=2470))


def tables(file: str, convention: str, totals: dict[int, str], reason: str) -> Iterator[Claim]:
    """A claim for each of Tables 2 to 5: its ratios, its projected counts and its last total."""
    results = datasets.paper_table(file).set_index("age")
    for number, (place, rates_of) in _TABLES.items():
        printed = results[(results["area"] == place) & (results["rates_of"] == rates_of)]
        counts = projection(place, rates_of, convention)
        ratios = label_ages(inputs.model(rates_of, convention).ratios)
        first, last = printed["year_a"].iloc[0], printed["year_b"].iloc[0]
        found = cells(printed["ratio"], ratios, 5, "ratio at {}")
        for column, year in {"count_2020": 2020, "count_a": first, "count_b": last}.items():
            if column in printed:
                found += cells(printed[column], counts[year], 0, f"ages {{}} in {year}")
        found.append(Figure(totals[number], counts[last].sum(), f"total in {last}"))
        rates = "its own ratios" if place == rates_of else "the ratios of the United States"
        claim = f"{place} by age, projected to {last} with {rates}"
        yield own(f"table-{number}", f"Table {number}", claim, found, reason)


def table_6(version: str, convention: str) -> Claim:
    printed = datasets.paper_table("st_stable_shares").set_index("age")
    whitman = projection("Whitman County", "United States", convention)[2420]
    us = projection("United States", "United States", convention)[2340]
    return own(
        "table-6",
        "Table 6",
        "Under US ratios, Whitman County ends with the age distribution of the United States",
        cells(printed[f"whitman_{version}"], whitman / whitman.sum(), 4, "Whitman County, {}")
        + cells(printed[f"us_{version}"], us / us.sum(), 4, "United States, {}"),
        "The start is forgotten, as ergodicity says.",
    )
