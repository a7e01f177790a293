"""A panel for each case in which the paper's law was tested."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.law import CASE, LEAST_P_DELAY, LEAST_SERVED
from ridepool.figures import parts
from ridepool.figures.theme import GREY, NOTE, PAGE, PALETTE, new_figure, plain
from ridepool.model.model_networks import in_words
from ridepool.model.sharing import LIMITS

MAX_PANELS, COLUMNS, MAX_OPTIONS = 24, 4, 4
_LABELS, _LETTERS_PER_INCH = 0.8, 16  # inches left of the panels; in a title
_WHOLE_FLEET, _BAND = "#bbbbbb", "#e8f1f8"


class Misses(NamedTuple):
    """What the panels show."""

    rows: pd.DataFrame  # of law_tests, with `miss`, `miss_stderr`, and `whole` for no correction
    means: Sequence[str]  # the columns of law_summary for both
    pattern: str  # for their values
    close: float
    label: str
    keys: Sequence[str]


def has_limits(cases: pd.DataFrame) -> pd.Series:
    """Those with mixed sizes, groups or private rides."""
    return (
        cases["variant"]
        .astype(str)
        .str.contains(rf"(?:{'|'.join(LIMITS)}) = (?!\[1.0\])")
        .astype(bool)
    )


def draw_panels(cases: pd.DataFrame, misses: Misses) -> tuple[Figure, str]:
    """For these rows of law_summary. Also gives the end of a caption."""
    cases = cases.sort_values("dispatcher", ascending=False, kind="stable")
    shown, columns = cases[:MAX_PANELS], min(len(cases), COLUMNS)
    lines = math.ceil(len(shown) / columns)
    width = min(PAGE, 1.6 + 2.4 * columns)
    records = shown.to_dict("records")
    titles = [_title(case, (width - _LABELS) / columns) for case in records]
    height = 1.25 + (1.6 + 0.14 * max(title.count("\n") for title in titles)) * lines
    figure, grid = new_figure(
        width, height, nrows=lines, ncols=columns, sharey="row", squeeze=False
    )
    compared = misses.rows.dropna(subset="miss").groupby(CASE)
    for axes, case, title in zip(grid.flat, records, titles, strict=False):
        _panel(axes, compared.get_group(tuple(case[key] for key in CASE)), case, misses)
        axes.set_title(title, fontsize=7.5, loc="left")
    for axes in grid.flat[len(shown) :]:
        axes.set_axis_off()
    for axes in grid.flat[max(len(shown) - columns, 0) : len(shown)]:
        axes.set_xlabel(parts.P_DELAY)
    figure.supylabel(misses.label, fontsize=9)
    keys = [
        parts.key(misses.keys[0], PALETTE[0], "o"),
        parts.key(misses.keys[1], _WHOLE_FLEET, "o"),
        parts.key(misses.keys[2], _BAND, line="-", linewidth=7, solid_capstyle="butt"),
    ]
    explained = "The numbers are mean distances from zero"
    look: dict[str, Any] = {"ncols": 3, "columnspacing": 1, "title_fontsize": 7.5}
    figure.legend(handles=keys, loc="outside lower center", title=explained, **look)

    caption = (
        "Their bars are one standard error, and each row has its own scale. Grey dots ignore the "
        "limit. Each panel gives the mean distance of both from zero, where p_delay is at least "
        f"{LEAST_P_DELAY}. Only fleets that serve {LEAST_SERVED:.0%} of the requests, with "
        f"p_delay ≤ {MAX_P_DELAY}, are compared."
    )
    if hidden := len(cases) - len(shown):
        caption += f" The table law_summary has {hidden:,} more cases."
    return figure, caption


def _title(case: dict, inches: float) -> str:
    dispatcher = case["dispatcher"].replace(":", ": ")  # a line may break after a rule's file
    options = re.split(r", (?=\w+ = )", case["variant"])
    names = [dispatcher, in_words(case["network"]), *map(_plainly, options[:MAX_OPTIONS])]
    letters = int(_LETTERS_PER_INCH * inches)
    lines = (textwrap.fill(name, letters, max_lines=2) for name in filter(None, names))
    return plain("\n".join(lines))


def _plainly(option: str) -> str:
    """The limits on sharing in words. Any other option stays as it is."""
    name, _, value = option.partition(" = ")
    numbers = [float(each) for each in re.findall(r"[\d.]+", value)] if name in LIMITS else []
    if not numbers:
        return option
    if name == "private_share":
        return f"{100 * numbers[0]:g}% private rides"
    if name == "group_shares":
        shares = ", ".join(f"{100 * share / sum(numbers):.3g}" for share in numbers)
        return f"groups of 1 to {len(numbers)} ({shares}%)" * (len(numbers) > 1)
    seats, shares = (" and ".join(f"{at:g}" for at in numbers[side::2]) for side in (0, 1))
    return f"{seats} seats ({shares}%)"


def _panel(axes: Axes, rows: pd.DataFrame, case: dict, misses: Misses) -> None:
    axes.axhspan(-misses.close, misses.close, color=_BAND, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.6)
    parts.dots(axes, rows, "p_delay", "whole", color=_WHOLE_FLEET, s=7)
    errors = rows["miss_stderr"].astype(float).fillna(0)
    look: dict[str, Any] = {"markersize": 2.4, "markeredgewidth": 0, "elinewidth": 0.6, "zorder": 4}
    axes.errorbar(rows["p_delay"], rows["miss"], errors, fmt="o", color=PALETTE[0], **look)
    axes.margins(y=0.15)  # for the means
    axes.set(xlim=(0, MAX_P_DELAY), xlabel="", ylabel="")
    means = "blue {}, grey {}".format(*(format(case[at], misses.pattern) for at in misses.means))
    axes.text(0.04, 0.03, means, transform=axes.transAxes, fontsize=7, color=NOTE)
