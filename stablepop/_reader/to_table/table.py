"""Every area, sex and year on the same age groups."""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from stablepop._reader.errors import AmbiguousFileError, listing, quoted
from stablepop._reader.to_records.records import Record
from stablepop._reader.to_table.checks import Findings
from stablepop._reader.to_table.groups import five_year_groups
from stablepop._reader.to_table.sexes import SEXES, Counts, add, close, pick_sexes
from stablepop._tables.doubts import warn
from stablepop._tables.errors import StablePopError

Key = tuple[str, int]  # an area, empty if it has no name, and a year


def census_table(
    records: list[Record], sex: str, added: list[str], asked: list[int], notes: list[str]
) -> pd.DataFrame:
    """Build the table. `added` names the traits to add up, and `asked` the years it must have."""
    _assign_sexes(records, sex, notes)
    groups: dict[Key, list[Record]] = defaultdict(list)
    for record in records:
        groups[record.area or "", record.year or 0].append(record)
    parts = {_part(record, added) for record in records}

    findings = Findings()
    counts: dict[Key, dict[str, Counts]] = {}
    faults: dict[Key, StablePopError] = {}
    for key, group in groups.items():
        try:
            if found := _read_group(group, key, sex, added, parts, findings):
                counts[key] = found
        except StablePopError as error:
            if isinstance(error, AmbiguousFileError) and error.argument != "sex":
                raise
            faults[key] = error
    areas = list(dict.fromkeys(area for area, _ in groups))
    years = sorted({year for _, year in [*counts, *faults]} | set(asked))
    name = records[0].context.name
    if not counts and not faults:
        raise StablePopError(
            f"{name} has no figures for {_who(next(iter(groups)))}.", remedy="Check it."
        )
    for key in ((area, year) for area in areas for year in years):
        if key not in counts and key not in faults:
            faults[key] = StablePopError(f"{name} has no figures for {_who(key)}.")
            if len(faults) > len(groups):
                break
    if faults:
        raise _way_out(faults, counts, areas)
    if empty := sorted({year for _, year in groups} - set(years)):
        notes.append(f"Left out for want of figures: {listing(empty)}.")
    totals = [[sum(column) for column in found.values()] for found in counts.values()]
    if sex in SEXES and max(map(max, totals)) < 100:  # the other sex may hold the other shares
        with suppress(StablePopError):
            both = (_read_group(groups[k], k, "each", added, parts, Findings()) for k in counts)
            totals = [[sum(column) for column in found.values()] for found in both]
    if doubt := _doubt_head_counts(records, counts, totals):
        notes.append(f"{doubt} Check that they are numbers of people.")
        warn([notes[-1]])
    if len({record.context for record in records}) > 1:
        _refuse_mixed_units(counts)
    notes += _notes(records, counts, findings)
    return _frame(counts, areas, years, sex)


def _assign_sexes(records: list[Record], sex: str, notes: list[str]) -> None:
    """Use the sex in the title for tables that give none in their rows or columns."""
    by_sex = {record.context for record in records if record.sex not in (None, "both")}
    titled = {record.context.sex for record in records}
    as_it_is = False
    if len(titled) == 1 and not any(record.sex for record in records):
        (only,) = titled
        as_it_is = sex == "both"  # nothing is there to add up
        if only is None:
            notes.append("The file does not say which sex it counts.")
        elif only != "both":
            notes.append(f"The file counts only {only}s, by its title or name.")
            if as_it_is:
                advice = f"Give sex={only!r} to read it without this warning."
                warn([f"{notes[-1]} {advice}"])
    for record in records:
        if record.sex is None:
            unsaid = as_it_is or record.context in by_sex
            record.sex = "both" if unsaid else record.context.sex or "both"


def _who(key: Key, sex: str = "both") -> str:
    people = {"both": "", "female": "females", "male": "males"}.get(sex, f"sex {sex}")
    return " in ".join(filter(None, [people, key[0], str(key[1])]))


def _part(record: Record, added: list[str]) -> tuple[str, ...]:
    return tuple(record.traits.get(trait, "") for trait in added)


def _read_group(
    records: list[Record],
    key: Key,
    sex: str,
    added: list[str],
    parts: set[tuple[str, ...]],
    findings: Findings,
) -> dict[str, Counts]:
    """Read one area and year."""
    context = records[0].context

    def read(name: str) -> Counts | None:
        who = _who(key, name)
        found = {}
        for part in sorted(parts):
            chosen = [r for r in records if r.sex == name and _part(r, added) == part]
            if chosen and (counts := five_year_groups(chosen, who, findings)):
                found[part] = counts
        if found and (absent := parts - set(found)):
            raise StablePopError(
                f"{context.name} has no figures under {listing(min(absent))} for {who}, so the "
                "parts cannot be added up.",
                remedy="Leave that part out of where=.",
            )
        return add(list(found.values())) if found else None

    readers = {record.sex or "both": partial(read, record.sex or "both") for record in records}
    return pick_sexes(dict(readers), sex, _who(key), context, findings)


def _way_out(
    faults: dict[Key, StablePopError], counts: dict[Key, dict[str, Counts]], areas: list[str]
) -> StablePopError:
    """The first fault, with the areas or years that can still be read."""
    first = next(iter(faults.values()))
    if not counts:
        return first
    if len(areas) > 1:
        faulty = {area for area, _ in faults}
        sound = [area for area in areas if area not in faulty]
        return AmbiguousFileError(
            f"{first} The other areas may still be read: pick one or more with area=, as in "
            f"area={(sound or areas)[0]!r}.",
            "area",
            {area: area for area in areas if area},
        )
    years = sorted(year for _, year in counts)
    every = {"All the years that can be read": years} if len(years) > 1 else {}
    return AmbiguousFileError(
        f"{first} The other years can be read: pick from {listing(years)} with year=.",
        "year",
        every | {str(year): year for year in years},
    )


def _doubt_head_counts(
    records: list[Record], counts: dict[Key, dict[str, Counts]], totals: list[list[float]]
) -> str:
    """Why unlabelled figures may be no head counts. Refuse those that are surely shares.

    `totals` has the sum for each sex, in each area and year.
    """
    context = records[0].context
    columns = [column for found in counts.values() for column in found.values()]
    sums = [total for sexes in totals for total in sexes], [sum(sexes) for sexes in totals]
    fractions = any(value % 1 for column in columns for value in column)
    for whole in (1, 100, 200, 1000):  # 200 for two sexes of 100% each
        gap = min(max(abs(total / whole - 1) for total in way) for way in sums)
        if gap < 0.004 and fractions and whole < 1000 and not context.scaled:
            raise StablePopError(
                f"The figures in {context.name} add up to {whole}, so they seem to be shares and "
                "not numbers of people.",
                remedy="Use a table of head counts.",
            )
        if gap * whole <= min(3, 0.03 * whole) and len(columns[0]) > 9 and not context.scaled:
            return f"The figures add up to about {whole}, as shares do."
    title = next(filter(None, (record.context.other_subject for record in records)), "")
    return title and f"The figures have the title {quoted(title)}."


def _refuse_mixed_units(counts: dict[Key, dict[str, Counts]]) -> None:
    """Refuse tables of which one seems to count in thousands and another in persons."""
    first: dict[str, tuple[int, float]] = {}
    for (area, year), found in counts.items():
        if total := sum(map(sum, found.values())):
            other_year, other = first.setdefault(area, (year, total))
            if not 1 / 300 < total / other < 300:
                raise StablePopError(
                    f"The count for {_who((area, year))} is {total:,.0f}, but for {other_year} it "
                    f"is {other:,.0f}.",
                    remedy="Use tables in one unit, not persons beside thousands.",
                )


def _notes(
    records: list[Record], counts: dict[Key, dict[str, Counts]], findings: Findings
) -> list[str]:
    contexts = dict.fromkeys(record.context for record in records)
    notes = [note for context in contexts for note in context.notes]
    notes += [style.note for style in dict.fromkeys(r.style for r in records) if style.note][:1]
    if unread := [text for context in contexts for _, text in context.unread]:
        notes.append(f"Rows that are not age groups were left out: {listing(unread, 4)}.")
    notes += findings.remarks
    if findings.largest_gap:
        notes.append(f"The ages miss the printed totals by up to {findings.largest_gap:g}.")
    elif findings.totals:
        notes.append("The ages add up to the printed totals.")
    else:
        notes.append("The file prints no totals to check the ages against.")
    tops = {5 * len(column) - 5 for found in counts.values() for column in found.values()}
    if len(tops) > 1:
        notes.append(
            f"The open groups start at {listing(sorted(tops))}, so all were closed at {min(tops)}+."
        )
    if len({context.file for context in contexts}) > 1 and not any(r.area for r in records):
        notes.append("The files name no area, and were taken to describe the same one.")
    return notes


def _frame(
    counts: dict[Key, dict[str, Counts]], areas: list[str], years: list[int], sex: str
) -> pd.DataFrame:
    sexes = SEXES if sex == "each" else (sex,)
    length = min(len(column) for found in counts.values() for column in found.values())
    columns = {
        year: [v for area in areas for one in sexes for v in close(counts[area, year][one], length)]
        for year in years
    }
    ages = list(range(0, 5 * length, 5))
    levels = {"area": areas, "sex": list(sexes)}
    outer = {name: values for name, values in levels.items() if len(values) > 1}
    index = pd.Index(ages, name="age")
    if outer:
        # Codes in the order of the rows keep the index sorted, whatever the order of the names.
        values: list[list[Any]] = [*outer.values(), ages]
        codes = pd.MultiIndex.from_product([range(len(level)) for level in values]).codes
        index = pd.MultiIndex(levels=values, codes=codes, names=[*outer, "age"])
    table = pd.DataFrame(columns, index=index, dtype=float).rename_axis(columns="year")
    if len(areas) == 1 and areas[0]:
        table.attrs["area"] = areas[0]
    return table
