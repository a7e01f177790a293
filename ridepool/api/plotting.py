"""`ridepool.figure`: one of a study's figures, or a plot of a sweep in a notebook."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ridepool.base.errors import InputError
from ridepool.base.values import Choice, file_path
from ridepool.figures.data import POINT, StudyData
from ridepool.figures.fonts import fallback_fonts
from ridepool.figures.names import NOTHING_TO_SHOW, STUDY_FIGURES, SWEEP_PLOTS
from ridepool.figures.study import draw
from ridepool.figures.theme import theme
from ridepool.store import DEFAULT_PATH
from ridepool.store.database import Database

_FRAME_PLOTS = Choice(("efficiency", "p_delay", "waits"))


def figure(
    name: str, results: pd.DataFrame | None = None, *, database: str | Path = DEFAULT_PATH
) -> Figure:
    """A Matplotlib figure of the study in `database`, by its file's name without the ending.

    Given the `results` of `sweep`, or some of their rows, it plots those instead. `name` is then
    `efficiency`, `p_delay` or `waits`.
    """
    if results is None and name in _FRAME_PLOTS.words:
        raise InputError(f"Give the `results` of a sweep, or a name such as sweep_NAME_{name}.")
    if results is None:
        data = StudyData.read(Database(file_path("database", database)))
        own = (
            f"sweep_{sweep}_{plot}"
            for sweep in data.results["sweep"].unique()
            for plot in SWEEP_PLOTS
        )
        name = Choice((*STUDY_FIGURES, *own)).parse("name", name)
    elif isinstance(results, pd.DataFrame) and {*POINT, "dispatcher", "real_units"} <= {*results}:
        name = f"sweep_own_{_FRAME_PLOTS.parse('name', name)}"
        rows = results.assign(sweep="own", capacity=results["capacity"].replace(math.inf, math.nan))
        data = StudyData("", rows, pd.DataFrame(), {"required_fleets": rows[:0]})
    else:
        raise InputError("`results` must be a DataFrame from `ridepool.sweep`, with its columns.")
    with theme():
        drawing = draw(data, name)
        if drawing.caption == NOTHING_TO_SHOW:
            raise InputError(NOTHING_TO_SHOW)
        with fallback_fonts(drawing.figure):
            drawing.figure.draw_without_rendering()  # its ticks take their look now
    return drawing.figure
