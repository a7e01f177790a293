"""How far the paper's law misses, with a panel for each network, demand and dispatcher."""

import math
import re
import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.law import CASE, LEAST_P_DELAY, LEAST_SERVED
from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.theme import GREY, NOTE, PAGE, PALETTE, new_figure, plain

MAX_PANELS, COLUMNS, MAX_OPTIONS = 24, 4, 4
_LABELS, _LETTERS_PER_INCH = 0.8, 16  # inches left of the panels; in a title
CLOSE = 0.02  # in efficiency
_WHOLE_FLEET, _BAND = "#bbbbbb", "#e8f1f8"


def draw(data: StudyData) -> Drawing | None:
    tests, summary = data.derived["law_tests"], data.derived["law_summary"]
    cases = summary[summary["settings"] > 0].sort_values(
        "dispatcher", ascending=False, kind="stable"
    )
    if cases.empty:
        return None
    shown, columns = cases[:MAX_PANELS], min(len(cases), COLUMNS)
    lines = math.ceil(len(shown) / columns)
    width = min(PAGE, 1.6 + 2.4 * columns)
    records = shown.to_dict("records")
    titles = [_title(case, (width - _LABELS) / columns) for case in records]
    height = 1.25 + (1.6 + 0.14 * max(title.count("\n") for title in titles)) * lines
    figure, grid = new_figure(
        width, height, nrows=lines, ncols=columns, sharey="row", squeeze=False
    )
    compared = tests.dropna(subset="miss").groupby(CASE)
    for axes, case, title in zip(grid.flat, records, titles, strict=False):
        _panel(axes, compared.get_group(tuple(case[key] for key in CASE)), case)
        axes.set_title(title, fontsize=7.5, loc="left")
    for axes in grid.flat[len(shown) :]:
        axes.set_axis_off()
    for axes in grid.flat[max(len(shown) - columns, 0) : len(shown)]:
        axes.set_xlabel(parts.P_DELAY)
    figure.supylabel("Difference in efficiency", fontsize=9)
    keys = [
        parts.key(r"$E_θ(B) − E_∞(B_\mathrm{eff})$", PALETTE[0], "o"),
        parts.key("$E_θ(B) − E_∞(B)$", _WHOLE_FLEET, "o"),
        parts.key(f"Within {CLOSE}", _BAND, line="-", linewidth=7, solid_capstyle="butt"),
    ]
    explained = "The numbers are mean distances from zero"
    look: dict[str, Any] = {"ncols": 3, "columnspacing": 1, "title_fontsize": 7.5}
    figure.legend(handles=keys, loc="outside lower center", title=explained, **look)

    caption = (
        "The law says that B vehicles with a seat limit are as efficient as B_eff = "
        "(1 − p_delay) B without one, which would put the blue dots on zero. Their bars are one "
        "standard error, and each row has its own scale. Grey dots ignore the seat limit. Each "
        "panel gives the mean distance of both from zero, where p_delay is at least "
        f"{LEAST_P_DELAY}. Only fleets that serve {LEAST_SERVED:.0%} of the requests, with "
        f"p_delay ≤ {MAX_P_DELAY}, are compared."
    )
    if hidden := len(summary) - len(shown):
        caption += f" The table law_summary has {hidden:,} more cases."
    return Drawing("The scaling law, case by case", caption, figure, tests)


def _title(case: dict, inches: float) -> str:
    dispatcher = case["dispatcher"].replace(":", ": ")  # a line may break after a rule's file
    options = re.split(r", (?=\w+ = )", case["variant"])
    names = [dispatcher, case["network"], *options[:MAX_OPTIONS]]
    letters = int(_LETTERS_PER_INCH * inches)
    lines = (textwrap.fill(name, letters, max_lines=2) for name in filter(None, names))
    return plain("\n".join(lines))


def _panel(axes: Axes, rows: pd.DataFrame, case: dict) -> None:
    axes.axhspan(-CLOSE, CLOSE, color=_BAND, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.6)
    rows = rows.assign(whole=rows["efficiency"] - rows["unlimited_efficiency"])
    parts.dots(axes, rows, "p_delay", "whole", color=_WHOLE_FLEET, s=7)
    errors = rows["miss_stderr"].astype(float).fillna(0)
    look: dict[str, Any] = {"markersize": 2.4, "markeredgewidth": 0, "elinewidth": 0.6, "zorder": 4}
    axes.errorbar(rows["p_delay"], rows["miss"], errors, fmt="o", color=PALETTE[0], **look)
    axes.margins(y=0.15)  # for the means
    axes.set(xlim=(0, MAX_P_DELAY), xlabel="", ylabel="")
    means = f"blue {case['mean_miss']:.3f}, grey {case['uncorrected_miss']:.3f}"
    axes.text(0.04, 0.03, means, transform=axes.transAxes, fontsize=7, color=NOTE)
