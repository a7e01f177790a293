"""Figures 2, 3 and 4 with all their panels, at the width of a journal's page."""

from importlib import import_module
from typing import Any

import pandas as pd

from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.names import modules_of
from ridepool.figures.theme import PAGE, PANEL, new_figure

# For each row, its height in inches, and the widths of its panels. The last has the networks.
_ROWS: dict[str, list[tuple[float, list[float]]]] = {
    "fig2": [(3.3, [1, 1]), (3.1, [1, 1]), (0.65, [1])],
    "fig3": [(4.0, [1, 1]), (3.2, [2.4, 1])],
    "fig4": [(3.0, [1, 1.9]), (3.3, [2.4, 1])],
}


def draw(data: StudyData, name: str) -> Drawing | None:
    heights, widths = zip(*_ROWS[name], strict=True)
    figure, unused = new_figure(PAGE, sum(heights))
    unused.remove()
    rows: Any = figure.subfigures(len(heights), height_ratios=heights)
    *panels, key = (
        panel
        for row, ratios in zip(rows, widths, strict=True)
        for panel in row.subfigures(1, len(ratios), width_ratios=ratios, squeeze=False).flat
    )
    drawings = {}
    for letter, panel, module in zip("abcd", panels, modules_of(name), strict=False):
        token = PANEL.set(panel)
        try:
            drawings[letter] = import_module(module).draw(data)
        finally:
            PANEL.reset(token)
        panel.suptitle(letter, x=0.01, ha="left", fontsize=11, fontweight="bold")
    if None in drawings.values():
        return None
    numbers = pd.concat({at: each.numbers for at, each in drawings.items()}, names=["panel"])
    networks = data.styles.handles(numbers, line=False)
    key.legend(handles=networks, loc="center", ncols=1 if len(widths[-1]) > 1 else 4)
    caption = " ".join(f"({letter}) {each.caption}" for letter, each in drawings.items())
    title = f"Figure {name.removeprefix('fig')}"
    return Drawing(title, caption, figure, numbers.reset_index("panel"))
