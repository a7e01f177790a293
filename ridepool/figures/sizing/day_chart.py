"""A day's demand, vehicles and service on one time axis."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator, PercentFormatter

from ridepool.base.clock import DAY, HOUR, clock_text
from ridepool.figures.sizing.charts import TARGET_LINE, colour_of
from ridepool.figures.theme import GREY, new_figure
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, Shift
from ridepool.sizing.question import Question
from ridepool.sizing.targets import LABELS, WAITS, Measure

PANEL_HEIGHT = 1.25  # inches
INCHES_PER_LABEL = 0.6


def day_chart(question: Question, options: Sequence[Answer], width: float) -> Figure:
    day = question.scenario.day
    assert day is not None
    always = ("mean_wait", *["served_share"] * question.dispatcher.can_reject)
    measures = [each for each in LABELS if each in always or question.limit_on(each)]
    heights = [1, 1.5, *[1] * len(measures)]
    figure, panels = new_figure(
        width,
        0.5 + PANEL_HEIGHT * sum(heights),
        nrows=len(heights),
        sharex=True,
        height_ratios=heights,
    )
    demand, vehicles, *service = panels
    edges = np.array([*day.period_starts, day.opens + day.length]) / HOUR
    hourly = day.requests_by_period(question.rate) / np.diff(edges)
    demand.stairs(hourly, edges, fill=True, color=GREY, alpha=0.6)
    demand.set_title("Requests an hour", loc="left")
    for option in options:
        assert option.outcome is not None
        periods, colour = option.outcome.periods, colour_of(question, option.capacity)
        style = {"baseline": None, "color": colour, "linewidth": 1.4}
        on_duty = [period.vehicles for period in periods]
        vehicles.stairs(on_duty, edges, label=wording.size_of(question, option), **style)
        if option.shifts and not option.roster:
            _draw_shifts(vehicles, option.shifts, edges, colour)
        for axes, measure in zip(service, measures, strict=True):
            values = np.array([getattr(period, measure) for period in periods], dtype=float)
            axes.stairs(values / _unit(measure), edges, **style)
    vehicles.set_title("Vehicles on duty", loc="left")
    vehicles.set_ylim(bottom=0)
    vehicles.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    for axes, measure in zip(service, measures, strict=True):
        _finish_service(axes, question, measure)

    hours = next(
        n for n in (0.25, 0.5, 1, 2, 3, 6, 12) if day.length / HOUR / n <= width / INCHES_PER_LABEL
    )
    demand.xaxis.set_major_locator(MultipleLocator(hours))
    demand.xaxis.set_major_formatter(FuncFormatter(lambda hour, _: clock_text(hour * HOUR)))
    demand.set_xlim(edges[0], edges[-1])
    handles = [*vehicles.get_legend_handles_labels()[0], *service[0].lines[:1]]
    figure.legend(handles=handles, loc="outside upper right", ncols=min(len(handles), round(width)))
    return figure


def _unit(measure: Measure) -> int:
    return 60 if measure in WAITS else 1


def _draw_shifts(axes: Axes, shifts: Sequence[Shift], edges: np.ndarray, colour: str) -> None:
    minutes = np.arange(round(edges[0] * HOUR), round(edges[-1] * HOUR) + 1, 60)
    on_duty = sum(
        vehicles * ((minutes[:-1] - start) % DAY < ((end - start) % DAY or DAY))
        for start, end, vehicles in shifts
    )
    changes = np.flatnonzero(np.diff(on_duty, prepend=-1))
    times = np.append(minutes[changes], minutes[-1]) / HOUR
    axes.stairs(np.take(on_duty, changes), times, baseline=None, color=colour, linestyle=":")


def _finish_service(axes: Axes, question: Question, measure: Measure) -> None:
    if (limit := question.limit_on(measure)) is not None:
        axes.axhline(limit / _unit(measure), label="target", **TARGET_LINE)
    axes.set_title(LABELS[measure].capitalize() + " (min)" * (measure in WAITS), loc="left")
    if measure == "served_share":
        axes.set_ylim(min(1 - 1.3 * (1 - (limit or 0.95)), axes.dataLim.ymin - 0.01), 1.002)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    else:
        axes.set_ylim(0, 1.15 * max(axes.dataLim.ymax, 0.1))
