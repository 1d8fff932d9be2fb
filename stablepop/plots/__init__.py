"""The course's figures, in one colour-blind-safe style.

Each function returns a matplotlib `Figure`, which shows itself when it is the last line of a
cell and can be saved with `savefig`. They share three arguments:

title
    The heading. Like every label, it is shown as typed and never read as mathematics.
alt
    A description for readers who cannot see the picture; by default the title.
ax
    Axes from `figure` to draw on, for panels side by side.
"""

from stablepop.plots._figures import (
    bars,
    eigenvalues,
    figure,
    heatmap,
    lines,
    note,
    pyramid,
    scatter,
)

__all__ = ["bars", "eigenvalues", "figure", "heatmap", "lines", "note", "pyramid", "scatter"]
