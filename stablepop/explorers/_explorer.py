"""The mechanism of every explorer: controls, one picture and a caption.

Whatever goes wrong is shown in the caption, because JupyterLab hides an exception in a callback.
"""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets

from stablepop._tables.errors import StablePopError
from stablepop.explorers._screen import Screen

Draw = Callable[..., str]
"""Takes the panels, then each control's value by name. Returns the caption as plain text."""


def paragraph(text: str, *, alert: bool = False) -> str:
    """HTML that shows text as it is, in the colours of the theme."""
    edge = "border-left: 4px solid #D55E00; padding-left: 0.6em; " if alert else ""
    style = f"{edge}line-height: 1.45; margin: 0.3em 0; white-space: pre-wrap"
    return f'<p style="{style}">{html.escape(text)}</p>'


def row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "grid_gap": "0 1.2em"})


class Explorer(widgets.VBox):
    """Live in JupyterLab, and a still picture anywhere else. It reads no notebook variable."""

    def __init__(
        self,
        draw: Draw,
        controls: Mapping[str, widgets.ValueWidget],
        *,
        alt: str,
        panels: int = 2,
        extras: Sequence[widgets.Widget] = (),
    ) -> None:
        self._draw, self._controls, self._alt = draw, dict(controls), alt
        self._screen = Screen(panels)
        self._picture = widgets.Image(format="png", layout={"max_width": "100%", "width": "960px"})
        self._caption = widgets.HTML(layout={"max_width": "960px", "min_height": "3.6em"})
        super().__init__([row(*controls.values(), *extras), self._picture, self._caption])
        for control in controls.values():
            control.observe(self._control_moved, "value")
        self._redraw()

    def _control_moved(self, _: object) -> None:
        self._redraw()

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self._controls.items()}

    def _redraw(self) -> None:
        for panel in self._screen.panels:
            panel.begin()
        try:
            caption = self._draw(*self._screen.panels, **self._values())
            self._picture.value = self._screen.paint()
        except Exception as error:
            # The old picture is hidden, or it would pass for the answer.
            self._picture.layout.display = "none"
            expected = isinstance(error, StablePopError)
            message = str(error) if expected else f"The explorer failed: {error!r}"
            self._caption.value = paragraph(message, alert=True)
            if not expected:
                raise
        else:
            self._picture.layout.display = None
            self._caption.value = paragraph(caption)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict, dict]:
        bundle = super()._repr_mimebundle_(**options) | {"text/plain": f"Explorer: {self._alt}"}
        if self._picture.layout.display == "none":
            return bundle, {}
        return bundle | {"image/png": bytes(self._picture.value)}, {"image/png": {"alt": self._alt}}
