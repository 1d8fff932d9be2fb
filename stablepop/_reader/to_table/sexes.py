"""Find the sexes that were asked for among those that a file gives for one area and year."""

import math
from collections.abc import Callable
from itertools import permutations

from stablepop._reader.errors import AmbiguousFileError, listing
from stablepop._reader.to_records.context import Context
from stablepop._reader.to_table.checks import SLACK, Findings, rounding_error
from stablepop._tables.errors import StablePopError

Counts = list[float]
Reader = Callable[[], Counts | None]

SEXES = ("female", "male")
_KNOWN = (*SEXES, "both", "other")


def close(counts: Counts, length: int) -> Counts:
    """Merge the oldest groups, so that `length` groups are left."""
    return [*counts[: length - 1], math.fsum(counts[length - 1 :])]


def add(parts: list[Counts]) -> Counts:
    """Add distributions up, closing them at the youngest of their open groups."""
    length = min(map(len, parts))
    return [math.fsum(group) for group in zip(*(close(p, length) for p in parts), strict=True)]


def pick_sexes(
    readers: dict[str, Reader], sex: str, who: str, context: Context, findings: Findings
) -> dict[str, Counts]:
    """The distributions for `sex`; none if the file has no figures for this area and year."""
    wanted = SEXES if sex == "each" else (sex,)
    if sex != "both" and set(wanted) <= set(readers):
        readers = {name: readers[name] for name in wanted}
    found = {name: counts for name, read in readers.items() if (counts := read()) is not None}
    if not found:
        return {}
    if sex == "both" and (both := _both(found, who, context, findings)):
        return {"both": both}
    if set(wanted) <= set(found):
        return {name: found[name] for name in wanted}
    if codes := [name for name in found if name not in _KNOWN]:
        raise _unknown_codes(codes, found, context)
    have = [name for name in (*SEXES, "both") if name in found]
    absent = [name for name in (SEXES if sex == "both" else wanted) if name not in found]
    what = "does not give the sexes apart" if have == ["both"] else f"has no {absent[0]} count"
    why = f": its title or name says {context.sex}s" if have == [context.sex] != ["both"] else ""
    raise AmbiguousFileError(
        f"{context.name} {what} for {who}{why}.",
        "sex",
        {name: name for name in have},
        remedy="Read what it has with "
        f"{' or '.join(f'sex={name!r}' for name in have) or 'another file'}.",
    )


def _both(
    found: dict[str, Counts], who: str, context: Context, findings: Findings
) -> Counts | None:
    parts = {name: counts for name, counts in found.items() if name != "both"}
    if "both" in found:
        if set(SEXES) <= set(parts) <= set(_KNOWN):
            _check_sum(found["both"], list(parts.values()), who, context)
        return found["both"]
    # Two codes can be added up without knowing which is which.
    if set(parts) - {"other"} in (set(SEXES), {"1", "2"}, {"V", "M"}):
        findings.remark("The sexes were added up.")
        return add(list(parts.values()))
    for name, counts in parts.items() if len(parts) == 3 else ():
        others = [parts[other] for other in parts if other != name]
        if name not in _KNOWN and _first_mismatch(counts, others, SLACK) is None:
            if any(counts):
                findings.remark(f"The sex {name!r} is the sum of the others, and was read as both.")
            return counts
    return None


def _first_mismatch(total: Counts, parts: list[Counts], slack: float) -> int | None:
    """The first age at which the parts do not add up to the total."""
    summed = add(parts)
    length = min(len(total), len(summed))
    # Each group may be the sum of five rounded single years.
    rounding = rounding_error([value for counts in (total, *parts) for value in counts])
    for n, (a, b) in enumerate(zip(close(total, length), close(summed, length), strict=True)):
        if abs(a - b) > rounding + slack * a:
            return 5 * n
    return None


def _check_sum(total: Counts, parts: list[Counts], who: str, context: Context) -> None:
    # A total may include a few people who are counted as neither female nor male.
    age = _first_mismatch(total, parts, 0.02)
    if age is not None:
        raise StablePopError(
            f"{context.name}: for {who}, the sexes do not add up to their total in the group from "
            f"age {age}.",
            remedy="Correct the figures, or read them with sex='each'.",
        )


def _unknown_codes(codes: list[str], found: dict[str, Counts], context: Context) -> StablePopError:
    ordered = sorted(codes, key=lambda code: sum(found[code]))
    lacking = [name for name in SEXES if name not in found]
    readings = []
    if len(codes) - len(lacking) in (0, 1):
        total = dict.fromkeys(ordered[len(lacking) :], "both")
        parts = sorted(ordered[: len(lacking)])
        readings = [dict(zip(parts, p, strict=True)) | total for p in permutations(lacking[::-1])]
    if not lacking:
        readings = [dict.fromkeys(codes, "other"), dict.fromkeys(codes, "(ignored)")]
    column = context.sex_column
    choices = {
        ", ".join(f"{code} is {name}" for code, name in reading.items()): (
            {column: reading} if column else reading
        )
        for reading in readings
    }
    example = next(iter(choices.values()), {column: {codes[0]: "male"}})
    return AmbiguousFileError(
        f"{context.name} gives the sex as {listing(codes)}.",
        "codes",
        choices,
        remedy=f"Say what that means, as in codes={example!r}.",
    )
