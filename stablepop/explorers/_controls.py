"""The controls that explorers share, and the places that they offer."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import pandas as pd

from stablepop import datasets
from stablepop.datasets._names import country_name

PAPER_PLACES = {
    "Alaska": ("Alaska", False),
    "United States (census)": ("United States", False),
    "Whitman County": ("Whitman County", False),
    "Whitman County (as printed)": ("Whitman County", True),
}

_LOOK = {"style": {"description_width": "initial"}}


def menu(label: str, options: Any, value: Any) -> widgets.Dropdown:
    return widgets.Dropdown(
        description=label, options=options, value=value, layout={"width": "auto"}, **_LOOK
    )


def several(options: Any) -> widgets.SelectMultiple:
    layout = {"width": "auto", "min_width": "10em"}
    return widgets.SelectMultiple(options=options, rows=6, layout=layout)


def text_box(label: str, value: str, width: str) -> widgets.Text:
    """Its value changes on Enter, or when the box is left."""
    layout = {"width": width}
    return widgets.Text(value, description=label, continuous_update=False, layout=layout, **_LOOK)


def short(text: str) -> str:
    """A user's text, cut to fit a menu or a title. Long headings often differ only at the end."""
    return text if len(text) < 43 else f"{text[:24]}…{text[-17:]}"


def slider(
    label: str, value: float, low: float, high: float, step: float, digits: int = 0
) -> widgets.FloatSlider:
    kind = widgets.FloatSlider if digits else widgets.IntSlider
    span = {"min": low, "max": high, "step": step, "readout_format": f".{digits}f"}
    return kind(description=label, value=value, layout={"width": "380px"}, **span, **_LOOK)


def threshold_slider(thresholds: Sequence[float], value: float) -> widgets.SelectionSlider:
    options = [(decimals(threshold), threshold) for threshold in thresholds]
    return widgets.SelectionSlider(
        description="Threshold", options=options, value=value, layout={"width": "380px"}, **_LOOK
    )


def decimals(threshold: float) -> str:
    return f"{threshold:.9f}".rstrip("0")


def country_menu(
    country: str, label: str = "Country", *, death_rates: bool = False, papers: bool = False
) -> widgets.Dropdown:
    """All countries, or those with death rates; with `papers`, the papers' places come first."""
    table = datasets.countries()
    names = list(table.index[table["has_death_rates"]] if death_rates else table.index)
    if papers:
        names = [*PAPER_PLACES, *names]
    if country not in names:
        country = country_name(country)
        if death_rates:
            datasets.death_rates(country, 2020)  # Says so if there are none.
    return menu(label, names, country)


@lru_cache(maxsize=32)
def census_of(place: str, sex: str = "both") -> pd.DataFrame:
    if place in PAPER_PLACES:
        name, as_printed = PAPER_PLACES[place]
        return datasets.paper_census(name, as_printed=as_printed)
    return datasets.census(place, sex=sex)


def percent(rate: float) -> str:
    """A yearly rate for a caption."""
    return f"{round(100 * rate, 2) + 0:+.2f}%".replace("-", "−")
