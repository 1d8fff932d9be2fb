import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from stablepop import datasets, plots
from stablepop.plots._png import compact_png

ALASKA = datasets.paper_census("Alaska")
SHADES = pd.DataFrame(np.linspace(0.001, 1, 400).reshape(20, 20))


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"), dtype=int)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plots.pyramid(ALASKA, title="Alaska"),
        lambda: plots.lines(ALASKA, ylabel="People"),
        lambda: plots.heatmap(SHADES.iloc[::4, ::4], label="Few shades"),
        lambda: plots.heatmap(SHADES, label="Many shades", around=0.5),
    ],
)
def test_a_figure_is_shown_at_twice_its_width_with_its_flat_colours_exact(draw):
    (data, metadata), plain = draw()._repr_mimebundle_(), draw().png(200)
    shown, exact = pixels(data["image/png"]), pixels(plain)
    assert shown.shape[1] == 2 * metadata["image/png"]["width"] == 1440
    assert len(data["image/png"]) < len(plain)
    errors = np.abs(shown - exact).max(axis=2)
    assert (errors >= 16).mean() < 1e-4  # Only the rarest edges find no room in the palette.
    # A pixel is inside a flat area if it is like those eight pixels away on all four sides.
    around = [np.roll(exact, step, axis) for step in (-8, 8) for axis in (0, 1)]
    assert (errors[(exact == around).all(axis=(0, 3))] > 0).mean() < 1e-4


def test_a_picture_that_is_no_chart_loses_nothing():
    noise = np.random.default_rng(0).integers(256, size=(60, 80, 4), dtype=np.uint8)
    noise[..., 3] = 255
    assert np.array_equal(pixels(compact_png(noise)), noise)


def test_a_colour_bar_is_not_banded():
    shown, exact = (plots.heatmap(SHADES.iloc[:2, :2], label="Four cells") for _ in range(2))
    assert np.array_equal(pixels(shown._repr_mimebundle_()[0]["image/png"]), pixels(exact.png(200)))
