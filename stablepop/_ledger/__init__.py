"""The replication ledger. `comparison` has the rules, and each paper has a module of claims."""

from functools import cache

import pandas as pd

from stablepop._ledger.comparison import Claim


@cache
def claims() -> dict[str, tuple[str, Claim]]:
    """Every claim by its id, with the name of its paper."""
    from stablepop._ledger import baker_2016, ediev_2003, swanson_2024, tedrow_2013, tedrow_revised

    return {
        f"{paper.KEY}/{claim.name}": (paper.PAPER, claim)
        for paper in (tedrow_2013, tedrow_revised, baker_2016, swanson_2024, ediev_2003)
        for claim in paper.claims()
    }


def ledger() -> pd.DataFrame:
    """The five papers' numerical claims, each beside the value computed now, with a verdict.

    It works offline. The first call takes a few seconds, and later ones reuse its work.

    Returns
    -------
    DataFrame
        A row for each claim, indexed by an id such as "2016/equation-14-slope". Every column is
        text, so that figures keep their printed digits: `paper`, `source`, `claim`, `printed`,
        `computed`, `tolerance`, `verdict` and `reason`. A claim with more than four figures
        shows its worst one. The verdict is one of:

        reproduced
            From the paper's own inputs, every figure agrees to its last printed digit.
        close
            Every figure is within 5%, or within 15% if the inputs are not the paper's as printed.
        differs
            A figure is farther off, and the paper's own inputs or an independent fact are the
            evidence. Our copies were converted by machine, so a lone digit may be the copy's.
        other data
            A figure is farther off on inputs that are not the paper's, such as UN data. The gap
            says nothing about the paper.
        inputs not published
            Nothing can be computed.

    Examples
    --------
    >>> table = ledger()
    >>> table.loc["2016/equation-14-slope", ["printed", "computed", "verdict"]].tolist()
    ['1.778', '1.177', 'differs']
    """
    rows = {name: {"paper": paper, **claim.row()} for name, (paper, claim) in claims().items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("id")
