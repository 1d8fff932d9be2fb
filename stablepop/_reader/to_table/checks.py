"""Check the age groups of a distribution against the totals and subtotals printed with them."""

import math
from dataclasses import dataclass, field

from stablepop._reader.language.ages import Band
from stablepop._tables.errors import StablePopError

SLACK = 0.001  # the share by which figures may miss their total, beyond rounding


@dataclass
class Findings:
    """What came up while distributions were read, for the notes."""

    totals: int = 0
    largest_gap: float = 0
    remarks: dict[str, None] = field(default_factory=dict)

    def remark(self, text: str) -> None:
        """Note something once."""
        self.remarks[text] = None


def rounding_error(values: list[float]) -> float:
    """How far a sum of these figures may be from its total through rounding alone.

    Offices round to a decimal place or, to protect privacy, at random to a multiple of 3, 5 or 10.
    """
    for unit in (10, 5, 3, 1, 0.1, 0.01, 0.001):
        if all(abs(value / unit - round(value / unit)) < 1e-6 for value in values):
            return 1.5 * unit * math.sqrt(len(values))
    return 1e-4 * len(values)


def check_total(
    values: list[float],
    unknown: float,
    totals: list[tuple[float, int]],
    name: str,
    who: str,
    findings: Findings,
) -> None:
    """Refuse ages that add up to none of the printed totals, each given with its line."""
    known = math.fsum(values)
    gap, total, line = min(
        (abs(found - total), total, line)
        for total, line in totals
        for found in (known, known + unknown)
    )
    rounding = rounding_error([*values, total])
    if gap > rounding + SLACK * total:
        raise StablePopError(
            f"{name}, line {line}: the total for {who} is {shown(total)}, but the ages add up to "
            f"{shown(known + unknown)}.",
            remedy="Look for a wrong or missing figure, or remove the total if it counts other "
            "people.",
        )
    findings.totals += 1
    if gap > rounding:
        findings.largest_gap = max(findings.largest_gap, gap)


def check_overlap(
    band: Band,
    printed: list[tuple[float, int]],
    chain: list[Band],
    values: list[float],
    name: str,
    who: str,
) -> None:
    """Refuse a group that was left out if it contradicts the groups that were counted."""
    pairs = list(zip(chain, values, strict=True))
    inside = [value for b, value in pairs if band.start <= b.start and b.end <= band.end]
    touching = [value for b, value in pairs if band.start < b.end and b.start < band.end]
    margin = rounding_error([*touching, printed[0][0]]) + 0.02 * sum(touching)
    if not any(sum(inside) - margin <= value <= sum(touching) + margin for value, _ in printed):
        value, line = printed[0]
        raise StablePopError(
            f"{name}, line {line}: the count of age {band} for {who} is {shown(value)}, which "
            f"does not fit the {shown(sum(touching))} in the groups that it overlaps.",
            remedy="Correct the figure or its label, or remove it.",
        )


def shown(value: float) -> str:
    """A figure for a message."""
    return f"{value:,.3f}".rstrip("0").rstrip(".")
