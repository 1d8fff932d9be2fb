"""`summarize` on made-up areas, beside a bare NumPy floor and a loop over matpopmod."""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
import psutil

from stablepop import datasets, hamilton_perry, summarize

STEPS = 80


def made_up(areas: int) -> pd.DataFrame:
    """Countries of 2000 and 2010, drawn at random, with 5% noise on every count."""
    rng = np.random.default_rng(0)
    real = datasets.census()[[2000, 2010]].to_numpy().reshape(-1, 18, 2)
    counts = real[rng.integers(len(real), size=areas)] * rng.lognormal(0, 0.05, (areas, 18, 2))
    index = pd.MultiIndex.from_product([range(areas), range(0, 90, 5)], names=["area", "age"])
    return pd.DataFrame(counts.reshape(-1, 2), index, [2000, 2010])


def fastest(work: Callable[[], object], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def measure() -> dict[str, float]:
    few, many = made_up(3_000), made_up(30_000)
    result = {
        "3,000": fastest(lambda: summarize(few, progress=False)),
        "30,000": fastest(lambda: summarize(many, progress=False)),
        "peak": peak_megabytes(),
    }
    warnings.simplefilter("ignore")  # matpopmod warns that each matrix is reducible.
    models = [hamilton_perry(few.loc[area]) for area in range(3_000)]
    matrices = np.array([model.matrix for model in models])
    launches = np.array([model.population for model in models])

    def floor() -> None:
        np.linalg.eig(matrices)
        n = launches[:, :, None]
        for _ in range(STEPS):
            n = matrices @ n

    def loop() -> None:
        import matpopmod

        for matrix, launch in zip(matrices, launches, strict=True):
            model = matpopmod.MPM(A=matrix)
            _ = model.lmbd, model.damping_ratio, model.w, model.trajectory(launch, STEPS)

    return result | {"floor": fastest(floor), "matpopmod": fastest(loop, runs=1)}
