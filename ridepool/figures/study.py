"""Drawing one figure of a study, by its name."""

import textwrap
from collections.abc import Collection
from importlib import import_module
from pathlib import Path

from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import write_whole
from ridepool.figures import sweeps
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.names import (
    ASSEMBLED,
    FIGURE_FILES,
    NOTHING_TO_SHOW,
    STUDY_FIGURES,
    modules_of,
    sweep_and_plot,
)
from ridepool.figures.paper import assembled
from ridepool.figures.theme import NOTE, new_figure, plain, save_figure, theme

_LETTERS_PER_INCH = 15


def draw(data: StudyData, name: str) -> Drawing:
    """Call this within `theme()`. A figure for which the study has no data says so."""
    if name in STUDY_FIGURES:
        drawing = import_module(*modules_of(name)).draw(data)
    elif name in ASSEMBLED:
        drawing = assembled.draw(data, name)
    else:
        drawing = sweeps.draw(data, *sweep_and_plot(name))
    if drawing is None:
        figure, axes = new_figure(height=1)
        axes.set_axis_off()
        axes.text(0.5, 0.5, f"{name}\n{NOTHING_TO_SHOW}", color=NOTE, ha="center", va="center")
        drawing = Drawing(name, NOTHING_TO_SHOW, figure, data.results[POINT][:0])
    if data.title:
        width = int(_LETTERS_PER_INCH * drawing.figure.get_figwidth())
        lines = plain(textwrap.fill(data.title, width, max_lines=2))
        drawing.figure.suptitle(lines, x=0.01, ha="left", fontsize=7.5, color=NOTE)
    return drawing


def save_drawing(
    data: StudyData, name: str, folder: Path, kinds: Collection[str] = FIGURE_FILES
) -> None:
    """A CSV has its numbers, and a PNG carries the title and the caption."""
    with theme():
        title, caption, figure, numbers = draw(data, name)
        for kind in (each for each in ("png", "pdf", "svg") if each in kinds):
            save_figure(figure, folder / f"{name}.{kind}", Title=title, Description=caption)
            figure.set_layout_engine("none")  # laying out again would only cost time
    if "csv" not in kinds:
        return
    # Pandas turns whole numbers into floats wherever one is missing.
    values = numbers.convert_dtypes().astype(object)
    rows = values.where(values.notna(), None).to_numpy().tolist()
    write_whole(folder / f"{name}.csv", csv_text(list(numbers.columns), rows))
