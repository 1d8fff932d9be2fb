"""Small PNG files of charts, which are a few flat colours and the soft edges between them."""

import io

import numpy as np
from PIL import Image

FLAT_AREA, FLAT_RUN = 200, 24
"""A colour with this many pixels in all, or in its mean run, is no edge, and is kept exactly."""


def _channels(colours: np.ndarray) -> np.ndarray:
    return colours.view(np.uint8).reshape(-1, 4)[:, :3]


def _palette(
    colours: np.ndarray, areas: np.ndarray, runs: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """At most 256 of the colours, and each colour's place among them. None if that would show.

    Pillow's own `quantize` is several times slower, and shifts the flat colours.
    """
    is_flat = (areas >= FLAT_AREA) | (areas >= FLAT_RUN * runs)
    if is_flat.sum() > 128 or areas[~is_flat].sum() > areas.sum() / 10:
        return None
    # Edges need only 16 levels of each channel. The commonest colour of each kind stands for it.
    order = np.argsort(-areas, kind="stable")
    kinds = np.where(is_flat, colours, colours & 0x00F0F0F0)[order]
    _, leaders, kind = np.unique(kinds, return_index=True, return_inverse=True)
    palette = _channels(colours[order[np.sort(leaders)[:256]]])
    gaps = _channels(colours[order[leaders]])[:, None].astype(np.int32) - palette
    places = np.empty(len(colours), np.uint8)
    places[order] = np.einsum("ijk,ijk->ij", gaps, gaps).argmin(axis=1)[kind]
    return palette, places


def compact_png(pixels: np.ndarray, effort: int = 9) -> bytes:
    """Opaque RGBA pixels as a PNG, with a palette where one will do. `effort` is zlib's level."""
    line = pixels.view("<u4").ravel()
    # A chart has some thirty times fewer runs of one colour than it has pixels.
    starts = np.append(0, np.flatnonzero(line[1:] != line[:-1]) + 1)
    lengths = np.diff(starts, append=len(line))
    colours, of_run = np.unique(line[starts], return_inverse=True)
    if found := _palette(colours, np.bincount(of_run, lengths), np.bincount(of_run)):
        palette, places = found
        image = Image.fromarray(places[of_run].repeat(lengths).reshape(pixels.shape[:2]))
        image.putpalette(palette.tobytes())
    else:
        image = Image.fromarray(pixels).convert("RGB")
    file = io.BytesIO()
    image.save(file, "png", compress_level=effort)
    return file.getvalue()
