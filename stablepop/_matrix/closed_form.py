"""Time to stability from the eigenvalues, with no projection. Arrays have a row an area."""

from collections.abc import Sequence

import numpy as np

from stablepop._matrix.spectrum import Spectrum
from stablepop._tables.ages import shares
from stablepop._tables.checks import has_areas
from stablepop._tables.errors import Problems, StablePopError

NUDGE = 1e-10
"""A − λ₂ I is singular; a hair off λ₂, solving with it magnifies λ₂'s eigenvector alone."""

NEGLIGIBLE = 1e-7
"""An eigenvalue this small beside λ is a zero blurred by rounding."""

REPEATED = StablePopError(
    "The closed form does not hold here, as one of the slowest eigenvalues is repeated and its "
    "wave does not fade geometrically.",
    remedy="Use years_to_stability(), which projects.",
)


def amplitude(spectrum: Spectrum, launch: np.ndarray, ratio: np.ndarray) -> np.ndarray:
    """C, the average S that the wave with λ₂/λ = `ratio` causes in the first step.

    z = (c₂/c₁) (λ₂/λ − 1) (w₂ − w Σw₂), and C = (2/π) Σ|z| if λ₂ is complex, ½ Σ|z| if real.
    """
    n, w = shares(launch), spectrum.w
    c1 = spectrum.stable_size(n)[:, None]
    rest = n - c1 * w
    rest[~rest.any(axis=1)] = 1e-30  # A stable start has no waves: keep clear of 0/0.
    shifted = (spectrum.matrices / spectrum.root[:, None, None]).astype(complex)
    diagonal = np.arange(n.shape[1])
    shifted[:, diagonal, diagonal] -= ratio[:, None] * (1 + NUDGE)
    w2 = np.linalg.solve(shifted, rest[:, :, None])[:, :, 0]
    v2 = np.linalg.solve(shifted.transpose(0, 2, 1), w2.conj()[:, :, None])[:, :, 0]
    c2 = (v2 * rest).sum(axis=1, keepdims=True) / (v2 * w2).sum(axis=1, keepdims=True)
    z = c2 / c1 * (ratio[:, None] - 1) * (w2 - w * w2.sum(axis=1, keepdims=True))
    return np.where(ratio.imag != 0, 2 / np.pi, 0.5) * np.abs(z).sum(axis=1)


def slowest_waves(spectrum: Spectrum, count: int) -> np.ndarray:
    """λ₂/λ, λ₃/λ, ... with one of each conjugate pair, padded with zeros to `count`."""
    ratios = spectrum.others / spectrum.root[:, None]
    skip = (ratios.imag < 0) | (np.abs(ratios) < NEGLIGIBLE)
    skip[:, 1:] |= np.abs(np.diff(ratios, axis=1)) < NEGLIGIBLE
    kept = np.take_along_axis(np.where(skip, 0, ratios), np.argsort(skip, kind="stable"), axis=1)
    return np.pad(kept, ((0, 0), (0, count)))[:, :count]


def _waves_to_follow(spectrum: Spectrum, refined: bool) -> int:
    """Linked areas bring a wave and a drift each, and the start may lack the slowest of them."""
    if has_areas(spectrum.index):
        return 4 * len(spectrum.index.unique("area"))
    return 3 if refined else 1


def steps_to_stability(
    spectrum: Spectrum, launch: np.ndarray, thresholds: Sequence[float], refined: bool
) -> tuple[np.ndarray, Problems]:
    """1 + ln(C / threshold) / ln ρ steps, and at least 1. Only areas that converge have one."""
    ratios = slowest_waves(spectrum, _waves_to_follow(spectrum, refined))
    present = ratios != 0
    ratios = np.where(present, ratios, 0.1234j)  # A stand-in, whose amplitude is set to 0.
    with np.errstate(all="ignore"):
        C = present * np.transpose([amplitude(spectrum, launch, ratio) for ratio in ratios.T])
        # Axes: area, threshold, wave.
        excess = np.log(C[:, None, :] / np.asarray(thresholds)[:, None])
        log_rho = -np.log(np.abs(ratios))[:, None, :]
        delay = (excess / log_rho).max(axis=2).clip(min=0)
        if refined:
            delay = _combined_delay(excess, log_rho, delay)

    twins = np.abs(spectrum.others[:, None, :] / spectrum.root[:, None, None] - ratios[:, :, None])
    blown_up = ((twins < 1e-5).sum(axis=2) > 1) & (C > 1e4)
    failed = blown_up.any(axis=1) | ~np.isfinite(delay).all(axis=1)
    return 1 + delay, dict.fromkeys(np.flatnonzero(failed).tolist(), REPEATED)


def _combined_delay(excess: np.ndarray, log_rho: np.ndarray, delay: np.ndarray) -> np.ndarray:
    """The t at which √Σ (C ρ^(−t))² meets the threshold, plus half a step.

    Waves of different periods add in squares. Newton's method starts from the slowest single
    wave and closes in from below. The half step is the average wait for a whole one to end.
    """
    for _ in range(8):
        squares = np.exp(2 * (excess - log_rho * delay[:, :, None]))
        total = squares.sum(axis=2)
        change = 0.5 * np.log(total) * total / (squares * log_rho).sum(axis=2)
        delay = delay + np.where(total > 1, change, 0)
    return np.where(delay > 0, delay + 0.5, delay)
