"""The report's charts. Each capacity keeps one colour and marker throughout."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter
from scipy.special import stdtrit

from ridepool.figures.theme import GREY, INK, MARKERS, PAGE, PALETTE, new_figure
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, FleetResult
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey
from ridepool.sizing.targets import LABELS, WAITS, Measure

HALF_PAGE = (PAGE / 2, 2.6)
TARGET_LINE: dict[str, Any] = {"color": INK, "linestyle": (0, (4, 3)), "linewidth": 0.8}
ABOVE: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}


def colour_of(question: Question, capacity: int | None) -> str:
    return PALETTE[question.capacities.index(capacity) % len(PALETTE)]


def wait_unit(question: Question) -> tuple[float, str]:
    """The size and the name of the unit in which waits are drawn."""
    return (60, "min") if question.scenario.network.real else (1, "time units")


def fleet_by_capacity(question: Question, options: Sequence[Answer]) -> Figure:
    figure, axes = new_figure(*HALF_PAGE)
    for place, option in enumerate(options):
        if option.fleet_size is None:
            axes.annotate("no fleet", (place, 0), (0, 4), **ABOVE, color=GREY)
            continue
        axes.bar(place, option.fleet_size, 0.6, color=colour_of(question, option.capacity))
        if option.status == "range":
            ends = option.fewest_possible, option.fleet_size
            axes.plot([place, place], ends, color=INK, marker="_", markersize=9)
        axes.annotate(f"{option.fleet_size:,}", (place, option.fleet_size), (0, 4), **ABOVE)
    predicted = [option.predicted_fleet_size or np.nan for option in options]
    if not np.isnan(predicted).all():
        beside = np.arange(len(options)) + 0.3
        axes.plot(beside, predicted, "D", color=INK, mfc="white", label="scaling-law estimate")
        figure.legend(loc="outside upper right")
    axes.set_xticks(range(len(options)), [str(option.capacity or "∞") for option in options])
    spare = max(3 - len(options), 0) / 2
    axes.set(xlabel="Seats per vehicle", ylabel="Vehicles needed")
    axes.set_xlim(-0.6 - spare, len(options) - 0.4 + spare)
    axes.margins(y=0.14)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    return figure


def service_by_fleet(question: Question, surveys: Sequence[Survey]) -> Figure:
    measures = wording.shown_measures(question)
    rows, columns = (2, 2) if len(measures) == 4 else (1, len(measures))
    figure, panels = new_figure(PAGE, 0.4 + 2.2 * rows, nrows=rows, ncols=columns)
    for axes, measure in zip(np.ravel(panels), measures, strict=True):
        size, unit = wait_unit(question) if measure in WAITS else (1, "")
        for survey in surveys:
            _draw_curve(axes, question, survey, measure, size)
        if (limit := question.limit_on(measure)) is not None:
            axes.axhline(limit / size, label="target", **TARGET_LINE)
        label = LABELS[measure].capitalize()
        axes.set_title(f"{label} ({unit})" if unit else label)
        axes.set_xlabel("Vehicles")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        if measure == "served_share":
            lowest = axes.get_ylim()[0]
            axes.set_ylim(top=min(axes.get_ylim()[1], 1 + 0.05 * (1 - lowest)))
            axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: wording.percent(share)))
    entries = {
        label: handle
        for axes in np.ravel(panels)
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=7)
    return figure


def wait_distribution(question: Question, surveys: Sequence[Survey]) -> Figure:
    """Cumulative over all requests, so that a curve ends at the served share."""
    figure, axes = new_figure(*HALF_PAGE)
    size, unit = wait_unit(question)
    served = [np.sort(at.sample.waits[~np.isnan(at.sample.waits)]) / size for at in surveys]
    longest = max(np.quantile(waits, 0.999) for waits in served)
    times = np.linspace(0, 1.05 * longest or 1, 200)
    for survey, waits in zip(surveys, served, strict=True):
        capacity = survey.option.capacity
        axes.plot(
            times,
            np.searchsorted(waits, times, "right") / len(waits) * survey.sample.is_served.mean(),
            color=colour_of(question, capacity),
            label=f"{survey.fleet_size:,} × {wording.seats(capacity)}",
        )
    axes.set(xlabel=f"Wait ({unit})", ylabel="Picked up by then", ylim=(0, 1.02))
    axes.set_xlim(0, times[-1])
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y", linewidth=0.4)
    figure.legend(loc="outside upper center", ncols=3, columnspacing=1, handlelength=1.2)
    return figure


def _draw_curve(
    axes: Any, question: Question, survey: Survey, measure: Measure, unit: float
) -> None:
    option = survey.option
    colour = colour_of(question, option.capacity)
    marker = MARKERS[question.capacities.index(option.capacity) % len(MARKERS)]
    points = [result for result in survey.curve if _is_drawn(result, measure)]
    fleets = [result.fleet_size for result in points]
    means = np.array([getattr(result.outcome, measure) for result in points]) / unit
    errors = np.array([stdtrit(point.runs - 1, 0.975) * point.stderr[measure] for point in points])
    errors /= unit
    highest = np.inf if measure in WAITS else 1
    band = np.clip([means - errors, means + errors], 0, highest)
    axes.fill_between(fleets, *band, color=colour, alpha=0.22, linewidth=0)
    label = wording.seats(option.capacity)
    axes.plot(fleets, means, color=colour, marker=marker, markersize=2.8, label=label)
    if option.outcome is not None:
        chosen = option.fleet_size, getattr(option.outcome, measure) / unit
        axes.plot(*chosen, "o", color=colour, markersize=7.5, markerfacecolor="white", mew=1.6)


def _is_drawn(result: FleetResult, measure: Measure) -> bool:
    return result.outcome.status == "steady" and measure in result.stderr
