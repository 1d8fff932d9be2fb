"""Each explorer's redraw beside `interact` drawing the same figure. It runs inside a kernel."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np

from stablepop import census_to_csv, datasets, explorers
from stablepop.explorers._explorer import Explorer
from stablepop.explorers._screen import SIZE, lay_out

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
    """The usual way: a new pyplot figure for every change, with the same drawing and layout."""
    values = explorer._values()

    def draw(move: int) -> None:
        panels = lay_out(plt.figure(figsize=SIZE, dpi=100), len(explorer._screen.panels))
        explorer._draw(*panels, **values)
        for panel in panels:
            panel.finish()
        plt.show()

    slider = widgets.IntSlider(max=10_000)
    widgets.interact(draw, move=slider)

    def seconds(new: dict[str, Any]) -> float:
        values.update(new)
        start = time.perf_counter()
        slider.value += 1
        return time.perf_counter() - start

    return seconds


def compare(explorer: Explorer) -> dict[str, list[float]]:
    """Median seconds, ours and `interact`'s, for sliders and for changes that redraw an axis.

    The explorer goes first, so it alone pays for loading and modelling a new country.
    """
    baseline = plain_interact(explorer)
    times: dict[str, list[tuple[float, float]]] = {}
    for control in explorer._controls.values():
        first = control.value
        for value in settings(control):
            frames = explorer._screen._frames.copy()
            start = time.perf_counter()
            control.value = value
            ours = time.perf_counter() - start
            if explorer._picture.layout.display == "none":
                continue  # A refusal draws nothing.
            kind = "slider"
            if isinstance(control, widgets.Dropdown):
                kind = "menu" if np.array_equal(frames, explorer._screen._frames) else "rescale"
            times.setdefault(kind, []).append((ours, baseline(explorer._values())))
        control.value = first
    return {kind: list(map(median, zip(*pairs, strict=True))) for kind, pairs in times.items()}


def measure() -> dict[str, dict[str, list[float]]]:
    upload = census_to_csv(datasets.census()[[2000, 2010]]).encode()
    arguments = {"your_data": [upload]}
    return {
        name: compare(getattr(explorers, name)(*arguments.get(name, [])))
        for name in explorers.__all__
    }
