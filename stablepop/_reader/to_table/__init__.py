"""Stage 3, records to a checked table.

`traits`, `years` and `areas` choose the records. `groups` and `sexes` add them up, `checks` holds
them against the printed totals, and `table` puts them together.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from stablepop._reader.to_records.records import Record
from stablepop._reader.to_table.areas import name_areas, pick_areas
from stablepop._reader.to_table.table import census_table
from stablepop._reader.to_table.traits import apply_where, choose_traits, drop_measures
from stablepop._reader.to_table.years import assign_years, pick_years


def table_of(
    records: list[Record],
    areas: list[str],
    years: list[int],
    sex: str,
    where: Mapping[str, Any],
    notes: list[str],
) -> pd.DataFrame:
    records, added = apply_where(records, where)
    records = drop_measures(records, notes)
    records, years = assign_years(records, years, notes)
    name_areas(records, areas, notes)
    records = pick_years(pick_areas(records, areas), years)
    records = choose_traits(records, added, notes)
    return census_table(records, sex, added, years, notes)
