"""A study's designs side by side: the decision, a table, and a chart of cost against service."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from ridepool.base.errors import listed
from ridepool.base.money import ShownUnits
from ridepool.figures.board import about_money, minutes, percent, rounded, short_time
from ridepool.figures.theme import MARKERS, PAGE, PALETTE, data_uri, new_figure, plain, theme
from ridepool.sizing.designs import Design

MOST_TIES = 6


class Row(NamedTuple):
    label: str
    best: int  # 1 if more is better, -1 if less is, and 0 if neither
    shown: Callable[[Design, float], str]


def _money(design: Design, cost: float, decimals: int = 0) -> str:
    return ShownUnits(currency=design.currency).with_currency(f"{cost:,.{decimals}f}")


def _time(design: Design, time: float) -> str:
    return short_time(time, design.real)


ROWS = {
    "cost": Row("Cost", -1, _money),
    "list_served_share": Row("Served, of all trips", 1, lambda _, share: f"{share:.1%}"),
    "served_share": Row("Served, of its own trips", 0, lambda _, share: f"{share:.1%}"),
    "mean_journey": Row("Journey from door to door", -1, _time),
    "mean_wait": Row("Of that, waiting", -1, _time),
    "mean_walk": Row("Of that, walking", 0, _time),
    "cost_per_trip": Row("Cost a trip", -1, partial(_money, decimals=2)),
    "cost_per_passenger": Row("Cost a passenger", -1, partial(_money, decimals=2)),
    "hours": Row("Paid hours a day", 0, lambda _, hours: f"{hours:,.1f}"),
    "passengers_per_revenue_hour": Row("Passengers per revenue hour", 1, lambda _, n: f"{n:.2f}"),
}


def comparison(designs: Sequence[Design]) -> dict[str, Any]:
    """The values for comparison.html."""
    found = [design for design in designs if design.figures]
    effort = next(at for at in ("cost", "hours", "vehicles") if all(at in d.figures for d in found))
    with theme():
        chart = found and data_uri(_chart(found, effort))
    return {
        "designs": designs,
        "decision": _decision(found, effort),
        "rows": [row for name in ROWS if (row := _row(designs, name))],
        "ties": _ties(found, effort),
        "chart": chart,
    }


def _within_noise(first: Design, second: Design, name: str) -> bool:
    (one, error), (other, its_error) = first.figures[name], second.figures[name]
    return abs(one - other) <= math.hypot(error, its_error) + 1e-9


def _best(designs: Sequence[Design], name: str, sign: int) -> list[Design]:
    """The best, and then those that chance cannot tell from it."""
    known = [design for design in designs if name in design.figures]
    known.sort(key=lambda design: -sign * design.figures[name][0])
    return [design for design in known if _within_noise(design, known[0], name)]


def _row(designs: Sequence[Design], name: str) -> tuple[str, list[tuple[str, str, bool]]] | None:
    """Its label, and each design's value, its error, and whether it is among the best."""
    label, sign, shown = ROWS[name]
    values = [design.figures.get(name, (0, 0))[0] for design in designs]
    of_all = [design.figures.get("list_served_share", (0, 0))[0] for design in designs]
    if not any(values) or (name == "served_share" and values == of_all):
        return None
    spans = {design.span for design in designs}
    best, cells = _best(designs, name, sign) if sign and designs[1:] else [], []
    for design in designs:
        if name not in design.figures:
            cells.append(("–", "", False))
            continue
        value, error = design.figures[name]
        more = f"± {shown(design, error)}" if shown(design, error) != shown(design, 0) else ""
        more += f" {design.span}" * (name == "cost" and len(spans) > 1)
        cells.append((shown(design, value), more, design in best))
    if name == "cost" and len(spans) == 1:
        label += f" {designs[0].span}"
    if name == "mean_wait" and not any("mean_journey" in design.figures for design in designs):
        label = "Mean wait"
    return label, cells


def _effort(design: Design, effort: str) -> str:
    value = design.figures[effort][0]
    if effort == "cost":
        return f"about {about_money(ShownUnits(currency=design.currency), value)} {design.span}"
    return f"{rounded(value)} paid hours a day" if effort == "hours" else design.fleet


def _decision(designs: Sequence[Design], effort: str) -> list[str]:
    def named(chosen: Sequence[Design], verb: str) -> str:
        names = listed([f"“{design.label}”" for design in chosen])
        return f"{names} {verb}{'s' * (len(chosen) == 1)}"

    def tie(chosen: Sequence[Design]) -> str:
        return " The difference between them is within the noise." * (len(chosen) > 1)

    if not designs[1:]:
        return [f"{named([at], 'take')} {_effort(at, effort)}." for at in designs]
    lean, wide = _best(designs, effort, -1), _best(designs, "list_served_share", 1)
    shares = [percent(each[0].figures["list_served_share"][0]) for each in (lean, wide)]
    verb = "cost" if effort == "cost" else "need"
    least = f"{named(lean, verb)} the least, {_effort(lean[0], effort)}"
    most = f"the most, {shares[1]} of all trips"
    sentences = [f"{least}, and serves {most}."]
    if lean != wide or lean[1:]:
        sentences = [
            f"{least}.{tie(lean)}"
            if lean[1:]
            else f"{least}, and serves {shares[0]} of all trips.",
            f"{named(wide, 'serve')} {most}"
            + (f".{tie(wide)}" if wide[1:] else f", for {_effort(wide[0], effort)}."),
        ]
    if fast := _best(designs, "mean_journey", -1):
        time = minutes(fast[0].figures["mean_journey"][0])
        sentences.append(
            f"{named(fast, 'give')} the shortest journeys, {time} from door to door.{tie(fast)}"
        )
    return sentences


def _ties(designs: Sequence[Design], effort: str) -> list[str]:
    topics = {effort: effort, "list_served_share": "trips served", "mean_journey": "journey time"}
    ties = []
    for first, second in combinations(designs, 2):
        both = [name for name in topics if name in first.figures and name in second.figures]
        if alike := [topics[name] for name in both if _within_noise(first, second, name)]:
            ties.append(f"“{first.label}” and “{second.label}” in {listed(alike)}")
    return ties[:MOST_TIES] + ["and more"] * (len(ties) > MOST_TIES)


def _chart(designs: Sequence[Design], effort: str) -> Figure:
    real = all(design.real for design in designs)
    time = "mean_journey" if all("mean_journey" in at.figures for at in designs) else "mean_wait"
    figure, panels = new_figure(PAGE, 3.1, ncols=2, sharex=True)
    sign = f" ({designs[0].currency})" if designs[0].currency else ""
    labels = {
        "cost": f"Cost {designs[0].span}{sign}",
        "hours": "Paid hours a day",
        "vehicles": "Vehicles",
    }
    scales = {"list_served_share": 1, time: 60 if real else 1}
    for axes, (name, scale) in zip(panels, scales.items(), strict=True):
        for number, design in enumerate(designs):
            (across, off), (up, error) = (
                design.figures[effort],
                design.figures.get(name, (math.nan, 0)),
            )
            style = {
                "color": PALETTE[number % len(PALETTE)],
                "marker": MARKERS[number % len(MARKERS)],
            }
            axes.errorbar(
                across,
                up / scale,
                error / scale,
                off,
                **style,
                markersize=7,
                linestyle="",
                label=plain(design.label),
            )
        axes.set_xlabel(plain(labels[effort]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.grid(linewidth=0.4)
        axes.margins(0.15)
    panels[0].set_title("Trips served, of all that were asked for", loc="left")
    panels[0].yaxis.set_major_formatter(PercentFormatter(1))
    panels[0].set_ylim(top=min(panels[0].get_ylim()[1], 1.005))
    title = "Journey from door to door" if time == "mean_journey" else "Mean wait"
    panels[1].set_title(title + " (min)" * real, loc="left")
    panels[1].set_ylim(0, 1.12 * panels[1].dataLim.ymax or 1)
    figure.legend(
        *panels[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=min(len(designs), 4),
    )
    return figure
