import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stablepop import StablePopWarning, datasets, regressions

INPUTS = {
    "initial_s": 0.05,
    "initial_rate": 0.01,
    "initial_mean_age": 40,
    "life_expectancy": 75,
    "migration_index": 1.1,
    "natural_increase": 20,
    "tfr": 2,
}
AS_PRINTED = {
    "time_from_s": 31.42 + 861.53 * 0.05,
    "time_from_components": -824.79 + 6.73 * 75 + 927.84 * 1.1 - 69.82 * 2,
    "r_from_natural_increase": -1.1719 + 1.0532 * 20,
    "r_from_initial_rate_counties": -0.0036 + 0.9561 * 0.01,
    "r_from_components": -0.1227 + 0.2922 * 0.01 + 0.0002 * 75 + 0.0767 * 1.1 + 0.0128 * 2,
    "r_from_mean_age": -0.01065 + 0.0000315 * 40 + 1.19615 * 0.01,
    "stable_mean_age": 13.315 + 0.8272 * 40 - 192.34 * 0.01,
}


def test_every_equation_is_as_printed_and_the_misprint_is_flagged():
    for name, value in AS_PRINTED.items():
        assert regressions.predict(name, INPUTS) == approx(value)
    with pytest.warns(StablePopWarning, match="misprint of 1.178"):
        result = regressions.predict("r_from_initial_rate_countries", INPUTS)
    assert result == approx(-0.0096 + 1.778 * 0.01)
    assert set(regressions.equations().index) == {*AS_PRINTED, "r_from_initial_rate_countries"}


def test_the_equations_give_swansons_canadian_estimates():
    canada = datasets.paper_table("s2024_canada").rename(columns={"initial_r": "initial_rate"})
    r, age = (regressions.predict(name, canada) for name in ("r_from_mean_age", "stable_mean_age"))
    assert r.to_numpy() == approx(canada["estimated_intrinsic_r"].to_numpy(), abs=1.1e-6)
    assert age.to_numpy() == approx(canada["estimated_stable_mean_age"].to_numpy(), abs=0.01)


def test_refits_of_keyfitz_and_fliegers_countries():
    table = datasets.paper_table("kf1968_rates")
    y, x = "intrinsic_r_per_1000", "natural_increase_per_1000"
    assert regressions.refit(table, y, [x]).to_numpy() == approx(
        np.polyfit(table[x], table[y], 1)[::-1]
    )
    assert regressions.refit(table, y, [x], method="huber").round(3).tolist() == [-1.134, 1.052]
    assert regressions.refit(table, y, [x], standardized=True)[x] == approx(table[x].corr(table[y]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: regressions.predict("time", INPUTS), "time_from_s"),
        (lambda: regressions.predict("time_from_s", {}), r"no 'initial_s' \(0 to 1\)"),
        (lambda: regressions.predict("time_from_s", {"initial_s": 10.5}), "not a percentage"),
        (lambda: regressions.predict("time_from_s", {"initial_s": np.nan}), "missing"),
        (
            lambda: regressions.refit(pd.DataFrame({"x": [1, 2], "y": [1, 3]}), "y", ["x"]),
            "more rows",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_importing_the_package_loads_no_heavy_library():
    heavy = {"statsmodels", "scipy", "matplotlib", "ipywidgets", "openpyxl"}
    code = f"import sys, stablepop; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
