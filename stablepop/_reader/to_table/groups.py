"""From the cells of one age distribution to five-year groups."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from stablepop._reader.errors import quoted
from stablepop._reader.language.ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band
from stablepop._reader.language.numbers import is_dash, is_missing
from stablepop._reader.to_records.records import Record
from stablepop._reader.to_table.checks import Findings, check_overlap, check_total, shown
from stablepop._tables.errors import StablePopError


@dataclass
class _Cells:
    """The cells of one distribution, by age group. Each figure comes with its line."""

    figures: dict[Band, list[tuple[float, int]]]
    blanks: dict[Band, tuple[str, int]]


def five_year_groups(records: list[Record], who: str, findings: Findings) -> list[float] | None:
    """The counts from 0-4 to the open group, or None if there are no figures at all."""
    name = records[0].context.name
    cells = _read_cells(records, who, findings)
    totals = cells.figures.pop(ALL_AGES, [])
    unknown = sum(value for value, _ in cells.figures.pop(UNKNOWN_AGE, [])[:1])
    if not cells.figures:
        return None
    counts = {band: found[0][0] for band, found in cells.figures.items()}
    chain = _chains(tuple(counts)).get(OPEN)
    if chain and not totals and _is_cut_off(chain, counts):
        raise StablePopError(_no_open_group(name, who, chain[-1].start))
    understood = records[0].context.understood
    chain = chain or _chain_with_zeros(counts, cells, totals, unknown, understood, findings)
    if chain is None:
        raise StablePopError(_gap_message(records[0], who, cells))
    for band in chain:
        found = cells.figures.get(band, [])
        if len(found) < 2:
            continue
        if other := next((figure for figure in found if figure[0] != found[0][0]), None):
            raise StablePopError(
                f"{name}, lines {found[0][1]} and {other[1]}: there are two counts of age {band} "
                f"for {who}, {shown(found[0][0])} and {shown(other[0])}.",
                remedy="Remove one, or label them so that they can be told apart.",
            )
    values = [counts.get(band, 0.0) for band in chain]
    if totals:
        check_total(values, unknown, totals, name, who, findings)
    if unknown:
        findings.remark("People of unknown age were left out.")
    if overlapping := sorted(set(counts) - set(chain)):
        for band in overlapping:
            check_overlap(band, cells.figures[band], chain, values, name, who)
        findings.remark("Age groups that overlap others were left out.")
    if chain[-1].form or chain[-1].end != OPEN:
        findings.remark(
            f"The last age, {chain[-1].start}, was taken as {chain[-1].start} and over."
        )

    top = _closing_age(chain)
    if chain[-1].start < 5:
        raise StablePopError(
            f"{name} has only one age group for {who}.", remedy="Use a table by age."
        )
    if top < chain[-1].start // 5 * 5:
        wide = next(band for band in chain if _is_wide(band))
        if top < 60:
            raise StablePopError(
                f"{name}: the ages {wide} of {who} do not fit into one five-year group.",
                remedy="Use a table with five-year groups or single years.",
            )
        findings.remark(f"The ages {wide} span two five-year groups, so {top}+ is the last group.")
    groups: list[list[float]] = [[] for _ in range(top // 5 + 1)]
    for band, value in zip(chain, values, strict=True):
        groups[min(band.start, top) // 5].append(value)
    return [math.fsum(group) for group in groups]


def _read_cells(records: list[Record], who: str, findings: Findings) -> _Cells:
    def place() -> str:  # of the cell that is being read
        return f"{context.name}, line {line}, {'age ' * (band.start >= 0)}{band} of {who}"

    cells = _Cells(defaultdict(list), {})
    negative, positive = "", False
    for record in records:
        context = record.context
        for band, text, line in record.cells():
            if line in context.misaligned:
                raise StablePopError(
                    f"{context.name}, line {line}: the cells do not match the header.",
                    remedy="Put quotes around names and figures that contain the separator, and "
                    "fill any gaps.",
                )
            if not text.isdecimal() and is_missing(text):
                cells.blanks[band] = text, line
                continue
            value = record.style.value(text, place)
            if value < 0:
                negative = negative or f"{place()}: a count cannot be negative ({text})."
            positive = positive or value > 0
            cells.figures[band].append((abs(value), line))
    if negative:
        if positive or records[0].sex not in ("female", "male"):
            raise StablePopError(negative, remedy="Correct it.")
        findings.remark(f"The minus signs of all {records[0].sex}s, as in a pyramid, were dropped.")
    return cells


def _is_cut_off(chain: list[Band], counts: dict[Band, float]) -> bool:
    """Whether a last single year holds too few people to stand for all the older ones too."""
    if chain[-1].form != "assumed" or len(chain) < 70 or chain[-1].start >= 95:
        return False
    return counts[chain[-2]] > 50 and counts[chain[-1]] < 1.25 * counts[chain[-2]]


@lru_cache(maxsize=1024)
def _is_wide(band: Band) -> bool:
    return band.end != OPEN and band.start // 5 != (band.end - 1) // 5


def _closing_age(chain: list[Band]) -> int:
    """Where the open group must start: at the first group that is too wide, or at the last."""
    return next((band for band in chain if _is_wide(band)), chain[-1]).start // 5 * 5


@lru_cache(maxsize=64)
def _chains(bands: tuple[Band, ...]) -> dict[int, list[Band]]:
    """For each age that groups reach from 0 with no gap or overlap, the best way to reach it."""
    best: dict[int, list[Band]] = {0: []}
    merit: dict[int, tuple[int, int]] = {0: (OPEN, 0)}  # the closing age, then the fewer groups
    for band in sorted(bands):
        if band.start in best:
            closing, length = merit[band.start]
            if _is_wide(band) or band.end == OPEN:
                closing = min(closing, band.start // 5 * 5)
            if band.end not in best or (closing, length - 1) > merit[band.end]:
                best[band.end], merit[band.end] = [*best[band.start], band], (closing, length - 1)
    return best


def _chain_with_zeros(
    counts: dict[Band, float],
    cells: _Cells,
    totals: list[tuple[float, int]],
    unknown: float,
    understood: bool,
    findings: Findings,
) -> list[Band] | None:
    """Take groups without a figure as empty, where the total or a dash shows that they are.

    The last group need not be marked as open if the total shows that it is, or if it reaches 99
    and every label was `understood`.
    """
    blanks = [band for band in cells.blanks if band.start >= 0 and band not in counts]
    dashes = [band for band in blanks if is_dash(cells.blanks[band][0])]
    everybody = math.fsum(counts.values()) + unknown
    confirmed = any(math.isclose(total, everybody) for total, _ in totals)
    if not totals:  # a dash beside thousands stands for a missing figure
        near = {age: value for band, value in counts.items() for age in band[:2]}
        dashes = [b for b in dashes if min(near.get(b.start, 0), near.get(b.end, 0)) <= 50]
    bands = sorted([*counts, *(blanks if confirmed else dashes)])
    if confirmed:  # rows for nobody may be left out altogether
        for before, after in pairwise([Band(0, 0), *bands]):
            bands += [Band(age, age + 1) for age in range(before.end, after.start)]
    chains = _chains(tuple(bands))
    end = max(chains)
    last = max(band.end for band in [*counts, *blanks])
    if end != OPEN and not (end == last and (confirmed or (end >= 100 and understood))):
        return None
    if not set(chains[end]) <= set(counts):
        findings.remark("Age groups with a dash or no figure were read as 0.")
    return chains[end]


def _gap_message(record: Record, who: str, cells: _Cells) -> str:
    name = record.context.name
    reached = max(_chains(tuple(cells.figures)))
    for band, (text, line) in cells.blanks.items():
        if band.start == reached:
            return (
                f"{name}, line {line}: age {band} of {who} has "
                f"{quoted(text) if text else 'an empty cell'} instead of a count. Fill it in."
            )
    later = [band for band in cells.figures if band.start > reached]
    hint = ""
    if record.context.unread:
        line, text = next(
            (x for x in record.context.unread if any(map(str.isdigit, x[1]))),
            record.context.unread[0],
        )
        meant = Band(reached, reached + 5 if later else OPEN)
        hint = (
            f" Line {line} has the label {quoted(text)}, which was not understood: if it is an "
            f"age, say which, as in codes={{{quoted(text)}: '{meant}'}}."
        )
    if later:
        after = min(later)
        return (
            f"{name}: there is no count of age {Band(reached, after.start)} for {who}, before "
            f"line {cells.figures[after][0][1]}. Every age from 0 up needs one.{hint}"
        )
    return _no_open_group(name, who, max(reached - 1, 0)) + hint


def _no_open_group(name: str, who: str, last: int) -> str:
    return (
        f"{name}: the ages of {who} stop at {last} with no open group after them. "
        "Add the older ages, or label the last group with a plus, as in '85+'."
    )
