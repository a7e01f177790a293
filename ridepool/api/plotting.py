"""`ridepool.figure`: one of a study's figures, or a plot of a sweep in a notebook."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ridepool.api.analysing import analyse, as_stored
from ridepool.base.errors import InputError
from ridepool.base.values import Choice, file_path
from ridepool.figures import sweeps
from ridepool.figures.data import POINT, StudyData
from ridepool.figures.fonts import fallback_fonts
from ridepool.figures.names import ASSEMBLED, NOTHING_TO_SHOW, STUDY_FIGURES, SWEEP_PLOTS
from ridepool.figures.study import draw
from ridepool.figures.theme import theme
from ridepool.simulator.measuring.outcome import MEASUREMENTS
from ridepool.store import DEFAULT_PATH
from ridepool.store.database import Database

_OF_THE_LAW = [name for name, (part, _) in STUDY_FIGURES.items() if part.startswith("*")]
_FRAME_PLOTS = Choice(("waits", "collapse", *MEASUREMENTS, *_OF_THE_LAW))


def figure(
    name: str, results: pd.DataFrame | None = None, *, database: str | Path = DEFAULT_PATH
) -> Figure:
    """A Matplotlib figure of the study in `database`, by its file's name without the ending.

    Given the `results` of `sweep`, or some of their rows, it plots those instead. `name` is then
    any measurement, `waits`, `collapse`, or that of a figure of the law.
    """
    if results is None and name in _FRAME_PLOTS.words and name not in _OF_THE_LAW:
        plot = name if name in SWEEP_PLOTS else "efficiency"
        raise InputError(f"Give the `results` of a sweep, or a name such as sweep_NAME_{plot}.")
    if results is None:
        data = StudyData.read(Database(file_path("database", database)))
        own = (
            f"sweep_{sweep}_{plot}"
            for sweep in data.results["sweep"].unique()
            for plot in SWEEP_PLOTS
        )
        name = Choice((*STUDY_FIGURES, *ASSEMBLED, *own)).parse("name", name)
    elif isinstance(results, pd.DataFrame) and {*POINT, "dispatcher", "real_units"} <= {*results}:
        needs_analysis = _FRAME_PLOTS.parse("name", name) in ("collapse", *_OF_THE_LAW)
        rows = as_stored(results) if needs_analysis else results
        rows = rows.assign(sweep="own", capacity=rows["capacity"].replace(math.inf, math.nan))
        derived = analyse(results) if needs_analysis else {"required_fleets": rows[:0]}
        data = StudyData("", rows, pd.DataFrame(), derived)
    else:
        raise InputError("`results` must be a DataFrame from `ridepool.sweep`, with its columns.")
    with theme():
        is_general = results is not None and name not in _OF_THE_LAW
        drawing = sweeps.draw(data, "own", name) if is_general else draw(data, name)
        if drawing is None or drawing.caption == NOTHING_TO_SHOW:
            advice = data.derived.get("findings", pd.DataFrame(columns=["value", "description"]))
            notes = advice["description"][advice["value"].isna()]
            raise InputError(" ".join([NOTHING_TO_SHOW, *notes]))
        with fallback_fonts(drawing.figure):
            drawing.figure.draw_without_rendering()  # its ticks take their look now
    return drawing.figure
