"""The revised version of Swanson and Tedrow: what it changes in, or adds to, the 2013 article."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from stablepop import datasets, regressions
from stablepop._ledger import inputs, projections
from stablepop._ledger.comparison import Claim, figures, own, substitute, unpublished
from stablepop._ledger.fitting import nearer_fit
from stablepop._ledger.inputs import PLACES
from stablepop._tables.ages import shares

KEY, PAPER = "revised", "Swanson and Tedrow, revised"

_FILE = "st_revised_printed_results"
_TOTALS = {2: "11,156,080", 3: "1,684,718,091", 4: "28,814,704,165,673", 5: "488,892"}


def claims() -> Iterator[Claim]:
    totals = [inputs.model(place, "standard").project(2020)[2020].sum() for place in PLACES]
    yield own(
        "totals-2020",
        "Tables 1, 3 and 4",
        "Alaska, the United States and Whitman County in 2020",
        figures("795,728; 336,410,602; 91,494", *totals),
        "The age groups are checked with Tables 2 to 4.",
    )
    yield from projections.tables(_FILE, "standard", _TOTALS, "The method is as the text gives it.")
    yield projections.table_6("revised", "standard")
    yield from _ergodicity()
    yield from _equations()
    yield from _table_11()


def _ergodicity() -> Iterator[Claim]:
    us = inputs.model("United States", "standard")
    starts = (us, us.starting_from(inputs.counts("Whitman County")[2010]))
    nation, county = (shares(model.project(2420)[2420].to_numpy()) for model in starts)
    yield own(
        "weak-ergodicity",
        "The second section III, Tables 5 and 6",
        "Two populations under the same ratios converge, as weak ergodicity says: the largest gap "
        "in a share",
        figures("0.0000", np.abs(nation - county).max()),
        "Whitman County and the United States in 2420. The weak theorem holds for changing rates "
        "too. With constant ones, as here, textbooks cite the strong theorem, which adds that the "
        "common age structure is fixed.",
    )
    yield own(
        "us-growth",
        "The second section III",
        "The intrinsic rate of the United States",
        figures("0.00475", us.intrinsic_rate),
        "The printed rate is that of the 2013 tables, and ours that of the revised ones. The point "
        "made, that Whitman County takes on this rate, holds in both.",
    )


def _equations() -> Iterator[Claim]:
    yield unpublished(
        "table-9",
        "Table 9",
        "Natural increase and r of the populations in Keyfitz and Flieger (1968)",
        "67 populations",
        "They are quoted from that book, whose life tables and birth rates are not bundled.",
    )
    table = datasets.paper_table("kf1968_rates")
    table = table.rename(columns={"natural_increase_per_1000": "natural_increase"})
    found, how = nearer_fit(table, "intrinsic_r_per_1000", "r_from_natural_increase", "0.8992")
    yield own(
        "r-from-natural-increase",
        "Section VI, Table 9 (2016: equation 13)",
        "r from natural increase, in 67 populations: intercept, slope, R²",
        found,
        how,
    )
    yield unpublished(
        "table-10",
        "Table 10",
        "Each county's initial rate and r",
        "17 counties",
        "Their counts by age are public census data, but are neither printed nor bundled.",
    )
    counties = inputs.counties(completed=True)
    found, how = nearer_fit(counties, "intrinsic_r", "r_from_initial_rate_counties", "0.9302")
    yield substitute(
        "r-from-initial-rate",
        "Section VI, Table 10",
        "r from the initial rate, in 18 counties: intercept, slope, R²",
        found,
        f"On the 17 printed counties and San Francisco, whose figures are ours. {how}",
    )


def _table_11() -> Iterator[Claim]:
    totals = pd.DataFrame({place: inputs.counts(place).sum() for place in PLACES})
    rates = np.log(totals.loc[2010] / totals.loc[2000]) / 10
    yield own(
        "table-11-initial-rates",
        "Table 11",
        "The initial rates of Alaska, the United States and Whitman County",
        figures("0.0125; 0.0093; 0.0790", *rates),
        "The growth between the printed counts. For Whitman County's, see 2013/whitman-2000.",
    )
    estimates = regressions.predict("r_from_initial_rate_counties", rates.to_frame("initial_rate"))
    yield own(
        "table-11-estimates",
        "Table 11",
        "The county equation's r for the three places",
        figures("0.0083; 0.0053; 0.0720", *np.asarray(estimates)),
        "The printed equation, applied to the unrounded initial rates.",
    )
    older = ", ".join(f"{inputs.model(place, '2013').intrinsic_rate:.4f}" for place in PLACES)
    yield own(
        "table-11-actual",
        "Table 11",
        "The projected r of the three places",
        figures(
            "0.0079; 0.0048; 0.0758", *(inputs.model(p, "standard").intrinsic_rate for p in PLACES)
        ),
        f"Ours are the rates of this version's Tables 2 to 4. Those of 2013 give {older}. A "
        "guess: the last two were carried over from there. We could not recover Alaska's.",
    )
