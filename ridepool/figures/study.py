"""Drawing every figure that a study has the data for, and its report."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ridepool.base.spreadsheets import csv_text
from ridepool.base.whole_files import written_whole
from ridepool.figures import (
    fig1_pooling,
    fig2a_time_series,
    fig2b_scheduled_riders,
    fig2c_efficiency_by_load,
    fig2d_efficiency_by_fleet,
    fig3a_feasible_vehicles,
    fig3b_effective_fleet,
    fig3c_collapse,
    fig4a_queue_efficiency,
    fig4b_queue_delay,
    fig4c_required_fleets,
    figS1_mean_field,
    sweeps,
)
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.manifest import REPORT, announce, remove_figures
from ridepool.figures.report import Chapter, report_page
from ridepool.figures.theme import NOTE, plain, save_figure, theme
from ridepool.store.database import Database

PAPER_FIGURES = (
    fig1_pooling,
    fig2a_time_series,
    fig2b_scheduled_riders,
    fig2c_efficiency_by_load,
    fig2d_efficiency_by_fleet,
    fig3a_feasible_vehicles,
    fig3b_effective_fleet,
    fig3c_collapse,
    fig4a_queue_efficiency,
    fig4b_queue_delay,
    fig4c_required_fleets,
    figS1_mean_field,
)
_LETTERS_PER_INCH = 15


def draw_study(database_path: Path, folder: Path) -> list[Path]:
    """Replace the figures in `folder`. The report comes last, so it vouches for the rest."""
    data = StudyData.read(Database(database_path))
    remove_figures(folder)
    sections, written = [], []
    with theme():
        for drawing in drawings(data):
            png, pdf, csv = (folder / f"{drawing.name}.{kind}" for kind in ("png", "pdf", "csv"))
            announce(folder, [png.name, pdf.name, csv.name])
            save_figure(drawing.figure, png)
            drawing.figure.set_layout_engine("none")  # laying out again would only cost time
            save_figure(drawing.figure, pdf)
            _write(csv, _as_csv(drawing.numbers))
            written += [png, pdf, csv]
            sections.append(Chapter.of(drawing, png))
    announce(folder, [REPORT])
    _write(folder / REPORT, report_page(data, sections))
    return [*written, folder / REPORT]


def drawings(data: StudyData) -> Iterator[Drawing]:
    """The paper's figures, then general plots of every sweep that none of those shows."""
    drawn = set()
    for drawing in filter(None, (module.draw(data) for module in PAPER_FIGURES)):
        drawn.add(drawing.name.partition("_")[0])
        yield _titled(drawing, data.title)
    for sweep, figure in data.paper_figure_of.items():
        if ("fig3c" if figure == "fig3" else figure) not in drawn:
            yield from (_titled(drawing, data.title) for drawing in sweeps.draw(data, sweep))


def _titled(drawing: Drawing, title: str) -> Drawing:
    if title:
        width = int(_LETTERS_PER_INCH * drawing.figure.get_figwidth())
        lines = plain(textwrap.fill(title, width, max_lines=2))
        drawing.figure.suptitle(lines, x=0.01, ha="left", fontsize=7.5, color=NOTE)
    return drawing


def _as_csv(numbers: pd.DataFrame) -> str:
    # Pandas turns whole numbers into floats wherever one is missing.
    values = numbers.convert_dtypes().astype(object)
    return csv_text(list(numbers.columns), values.where(values.notna(), None).to_numpy().tolist())


def _write(path: Path, text: str) -> None:
    with written_whole(path) as file:
        file.write(text.encode())
