"""Each explorer's redraw beside `interact` drawing the same figure. It runs inside a kernel."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from typing import Any
from unittest.mock import patch

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np

from stablepop import census_to_csv, datasets, explorers
from stablepop.explorers._explorer import Explorer
from stablepop.explorers._screen import SIZE, lay_out
from stablepop.plots._style import DPI, SHARP_DPI

MOVES = 12


def settings(control: Any) -> list[Any]:
    """Values to move a control through, spread over its range."""
    if hasattr(control, "options"):
        values = list(control._options_values)
    else:
        values = np.arange(control.min, control.max + control.step / 2, control.step).tolist()
    values = [value for value in values if value != control.value]
    return [] if control.disabled else values[:: max(1, len(values) // MOVES)][:MOVES]


def plain_interact(explorer: Explorer) -> Callable[[dict[str, Any]], float]:
    """The usual way: a new pyplot figure for every change, with the same drawing and resolution."""
    values = explorer._values()

    def draw(move: int) -> None:
        figure = plt.figure(figsize=SIZE, dpi=DPI)
        panels = lay_out(figure, len(explorer._screen.panels))
        explorer._draw(*panels, **values)
        for panel in panels:
            panel.finish()
        figure.set_dpi(SHARP_DPI)
        plt.show()

    slider = widgets.IntSlider(max=10_000)
    widgets.interact(draw, move=slider)

    def seconds(new: dict[str, Any]) -> float:
        values.update(new)
        start = time.perf_counter()
        slider.value += 1
        return time.perf_counter() - start

    return seconds


@contextmanager
def counting_bytes() -> Iterator[list[int]]:
    """The size of each update that any widget sends to the browser meanwhile."""
    sizes, send = [], widgets.Widget._send

    def counted(widget: widgets.Widget, message: dict, buffers: Any = ()) -> None:
        sizes.append(len(json.dumps(message)) + sum(map(len, buffers)))
        send(widget, message, buffers)

    with patch.object(widgets.Widget, "_send", counted):
        yield sizes


def compare(explorer: Explorer) -> dict[str, list[float]]:
    """For each kind of change: median seconds, ours and `interact`'s, and our most bytes.

    The explorer goes first, so it alone pays for loading and modelling a new country.
    """
    baseline = plain_interact(explorer)
    times: dict[str, list[tuple[float, float]]] = {}
    most: dict[str, int] = {}
    for control in explorer._controls.values():
        first = control.value
        for value in settings(control):
            frames = explorer._screen._frames.copy()
            with counting_bytes() as sizes:
                start = time.perf_counter()
                control.value = value
                ours = time.perf_counter() - start
            if explorer._picture.layout.display == "none":
                continue  # A refusal draws nothing.
            kind = "slider"
            if isinstance(control, widgets.Dropdown):
                kind = "menu" if np.array_equal(frames, explorer._screen._frames) else "rescale"
            times.setdefault(kind, []).append((ours, baseline(explorer._values())))
            most[kind] = max(most.get(kind, 0), sum(sizes))
        control.value = first
    return {
        kind: [*map(median, zip(*pairs, strict=True)), most[kind]] for kind, pairs in times.items()
    }


def measure() -> dict[str, dict[str, list[float]]]:
    upload = census_to_csv(datasets.census()[[2000, 2010]]).encode()
    arguments = {"your_data": [upload]}
    return {
        name: compare(getattr(explorers, name)(*arguments.get(name, [])))
        for name in explorers.__all__
    }
