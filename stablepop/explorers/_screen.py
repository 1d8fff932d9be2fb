"""An explorer's picture, repainted as little as possible.

The figure is built once. Text is what matplotlib draws slowly, so each axis, legend and title is
kept as a layer of pixels. A slider repaints only the marks, and a menu only the layers it changes.
"""

import struct
import zlib
from functools import reduce

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from stablepop.plots._panel import Panel
from stablepop.plots._style import Picture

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


def png(pixels: np.ndarray) -> bytes:
    """RGBA pixels as a PNG. Pillow tries five filters on each row, and takes over twice as long."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # A leading 0 means no filter.
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))
    body = chunk(b"IDAT", zlib.compress(rows.data, 1))
    return b"\x89PNG\r\n\x1a\n" + header + body + chunk(b"IEND", b"")


class Screen:
    def __init__(self, count: int) -> None:
        figure = Picture("", SIZE)
        self.panels = lay_out(figure, count)
        self._renderer = FigureCanvasAgg(figure).get_renderer()
        self._pixels = np.asarray(self._renderer.buffer_rgba())
        self._frames = np.full_like(self._pixels, 255)
        self._layers: list[dict[str, np.ndarray]] = [{} for _ in self.panels]

    def paint(self) -> bytes:
        """The PNG of what has been drawn on the panels."""
        width = self._pixels.shape[1] // len(self.panels)
        for at, (panel, layers) in enumerate(zip(self.panels, self._layers, strict=True)):
            strip = np.s_[:, at * width : (at + 1) * width]
            changed = panel.finish()
            for part, artists in changed.items():
                panel.ax.apply_aspect()
                self._pixels[strip] = 255
                for artist in artists:
                    artist.draw(self._renderer)
                layers[part] = self._pixels[strip].copy()
            if changed:  # Layers are dark on white, so the darkest pixel wins.
                self._frames[strip] = reduce(np.minimum, layers.values())
        self._pixels[:] = self._frames
        for panel in self.panels:
            for mark in panel.marks:
                mark.draw(self._renderer)
        return png(self._pixels)
