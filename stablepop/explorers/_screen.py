"""An explorer's picture, repainted as little as possible.

The figure is built once. Text is what matplotlib draws slowly, so each axis, legend and title is
kept as a layer of pixels. A slider repaints only the marks, and a menu only the layers it changes.
"""

from functools import lru_cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure

from stablepop.plots._panel import Panel
from stablepop.plots._png import compact_png
from stablepop.plots._style import DPI, SHARP_DPI, Picture

SIZE = (9.6, 3.9)


def lay_out(figure: Figure, count: int) -> list[Panel]:
    """Panels side by side, with fixed margins: a layout engine would triple the redraw time."""
    left, right, bottom, height = 0.085, 0.02, 0.125, 0.725
    width = 1 / count - left - right
    axes = [figure.add_axes((at / count + left, bottom, width, height)) for at in range(count)]
    for ax in axes:  # Placed here, a label need not measure every tick to find its place.
        ax.xaxis.set_label_coords(0.5, -0.085)
        ax.yaxis.set_label_coords(-0.058 / width, 0.5)
    return [Panel(ax, header_rows=1) for ax in axes]


class Screen:
    def __init__(self, count: int) -> None:
        self._figure = Picture("", SIZE)
        self.panels = lay_out(self._figure, count)
        width, height = (round(inches * SHARP_DPI) for inches in SIZE)
        self._renderer = RendererAgg(width, height, SHARP_DPI)
        self._pixels = np.asarray(self._renderer.buffer_rgba())
        self._frames = np.full_like(self._pixels, 255)
        self._layers: dict[tuple[int, str], tuple[np.ndarray, np.ndarray]] = {}

    def paint(self) -> bytes:
        """The PNG of what has been drawn on the panels."""
        changed = {
            (at, part): artists
            for at, panel in enumerate(self.panels)
            for part, artists in panel.finish().items()
        }
        self._figure.set_dpi(SHARP_DPI)  # Only while painting, as `savefig` does.
        try:
            if changed:
                self._paint_frames(changed)
            self._pixels[:] = self._frames
            for panel in self.panels:
                for mark in panel.marks:
                    mark.draw(self._renderer)
        finally:
            self._figure.set_dpi(DPI)
        return compact_png(self._pixels, effort=3)  # More takes twice as long, to save a fifth.

    def _paint_frames(self, changed: dict[tuple[int, str], list[Artist]]) -> None:
        """A layer is the places and the colours of the pixels that are not white."""
        for (at, part), artists in changed.items():
            self.panels[at].ax.apply_aspect()
            self._pixels.fill(255)
            for artist in artists:
                artist.draw(self._renderer)
            places = np.flatnonzero(self._pixels.view(np.uint32) != 0xFFFFFFFF)
            self._layers[at, part] = places, self._pixels.reshape(-1, 4)[places]
        self._frames.fill(255)
        frames = self._frames.reshape(-1, 4)
        for places, colours in self._layers.values():  # Where layers cross, the darkest wins.
            frames[places] = np.minimum(frames[places], colours)


@lru_cache(maxsize=8)
def shared_screen(kind: str, count: int) -> Screen:
    """Explorers of a kind share a screen: it takes 15 MB, and a drawing leaves no trace on it."""
    return Screen(count)
