"""Real files from statistical offices give the figures that are known for them."""

import csv
import os
from contextlib import nullcontext
from pathlib import Path

import pytest

from stablepop import StablePopWarning
from stablepop._reader import AmbiguousFileError, read_census

ROOT = os.environ.get("STABLEPOP_OUTSIDE_DATA")
FOLDER = Path(ROOT or "") / "publisher-files"
CASES = (
    list(csv.DictReader((FOLDER / "EXPECTED.csv").read_text("utf-8").splitlines()))
    if ROOT
    else [{}]
)

pytestmark = pytest.mark.skipif(not ROOT, reason="STABLEPOP_OUTSIDE_DATA is not set")

AGE_CODES = {n: f"{5 * n - 5}-{5 * n - 1}" for n in range(2, 18)}
AGE_CODES |= {0: "under 1", 1: "1-4", 18: "85+", 99: "total"}
# For each file that has to be asked about: the cause to name, and what settles it.
SETTLED = {
    "unwpp_long_indonesia.csv": ("Variant", {"where": {"Variant": "High"}}),
    "uscb_cc-est2019-alldata-06.csv": ("YEAR", {"codes": {"YEAR": {12: 2019}}}),
    "uscb_co-est00int-alldata-12_Broward.csv": (
        "AGEGRP",
        {"codes": {"YEAR": {12: 2010}, "AGEGRP": AGE_CODES}},
    ),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.get("file"))
def test_known_figures(case):
    path, year = FOLDER / case["file"], int(case["year"])
    options = {"area": case["area"] or None, "year": year, "sex": case["sex"] or "both"}
    if case["file"] in SETTLED:
        cause, more = SETTLED[case["file"]]
        with pytest.raises(AmbiguousFileError, match=cause):
            read_census(path, **options)
        options |= more
    women_only = case["file"] == "unwpp2017_sheet_saved_as_csv.csv"
    with pytest.warns(StablePopWarning, match="only females") if women_only else nullcontext():
        counts = read_census(path, **options)[year]
    assert counts.sum() == pytest.approx(float(case["total"]), abs=0.005)
    assert counts[0] == pytest.approx(float(case["aged_0_4"]), abs=0.005)
    assert counts.index[-1] == int(case["open_age"])
