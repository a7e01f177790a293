"""Laying out any sweep: what goes on the axis, what gets a colour, and what gets a panel."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ridepool.analysis.results import telling_apart
from ridepool.base.durations import Duration, format_duration
from ridepool.base.values import Number, Switch
from ridepool.figures.data import POINT
from ridepool.figures.theme import plain
from ridepool.simulator.dispatchers.registry import dispatcher_options

MAX_PANELS = 12
MAX_SHADES = 8
# What to call each table of vehicles, and a fleet without one.
_TABLES = {"fleet_schedule": ("schedule", "constant fleet"), "roster": ("roster", None)}


class PlotLayout(NamedTuple):
    rows: pd.DataFrame  # those that are shown
    x: str
    hue: str
    panels: list[str]
    fixed: list[str]  # has one value per network


def with_variants(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The options that tell a sweep's settings apart, and their values as the text `variant`."""
    others = ("rule_digest", "parties_digest", *_TABLES, "start", "seed", "block_requests")
    options = telling_apart(rows, POINT, ("dispatcher", *dispatcher_options(), *others))
    rows = rows.sort_values(options, kind="stable", na_position="first")
    words = [
        [_word(name, row[name], row["real_units"]) for name in options if pd.notna(row[name])]
        for row in _with_schedules_named(rows, options).to_dict("records")
    ]
    without = "plain" if options else ""
    labels = [plain((",\n" if each[2:] else ", ").join(each)) or without for each in words]
    return rows.assign(
        variant=pd.Categorical(labels, list(dict.fromkeys(labels)), ordered=True)
    ), options


def _with_schedules_named(rows: pd.DataFrame, options: list[str]) -> pd.DataFrame:
    for column in _TABLES.keys() & options:
        word, without = _TABLES[column]
        numbers, rows = rows[column].factorize()[0] + 1, rows.copy()
        rows[column] = [
            f"{word} {number} ({hours:,.0f} h)" if number else without
            for number, hours in zip(numbers, rows["vehicle_hours"], strict=True)
        ]
    return rows


def _word(name: str, value: Any, real: bool) -> str:
    kind = getattr(dispatcher_options().get(name), "kind", None)
    if isinstance(kind, Duration):
        value = format_duration(value, real=real)
    elif isinstance(kind, Switch):
        value = "on" if value else "off"
    elif isinstance(value, float):
        value = f"{value:.12g}"
    elif name == "rule_digest":
        return f"#{value[:6]}"
    elif name == "parties_digest":
        return f"parties #{value[:6]}"
    is_named = name in ("dispatcher", *_TABLES)
    return value if is_named else f"{name.removeprefix('block_')} = {value}"


def lay_out(rows: pd.DataFrame) -> PlotLayout:
    """The longest of the sweep's lists goes on the axis. A list too long to show is thinned."""
    rows, options = with_variants(rows)
    lists = ["fleet_size", demand_column(rows), "capacity", *["variant"] * bool(options)]
    counts = rows.groupby("network")[lists].nunique(dropna=False).max()
    x = max(lists[:2], key=counts.get)
    if counts[x] == 1 and counts["capacity"] > 1 and rows["capacity"].notna().all():
        x = "capacity"
    if _is_scale(options) and counts["variant"] > counts[x]:
        x = options[0]
        lists.remove("variant")
    others = [name for name in lists if name != x]
    varied = [name for name in others if counts[name] > 1]
    fixed = [name for name in others if counts[name] == 1]
    networks = rows["network"].nunique()
    if "variant" in varied:  # options are compared within a panel
        hue, varied = "variant", ["network"] * (networks > 1) + varied[:-1]
    else:
        hue = varied.pop(0) if varied and networks == 1 else "network"

    if hue != "network":
        rows = _thinned(rows, hue, MAX_SHADES)
    for name in varied[1:]:
        if rows[varied].nunique(dropna=False).prod() > MAX_PANELS:
            rows = _thinned(rows, name, 4 if len(varied) == 2 else 2)
    if varied:
        room = MAX_PANELS // int(rows[varied[1:]].nunique(dropna=False).prod())
        rows = _thinned(rows, varied[0], room)
    return PlotLayout(rows, x, hue, varied, fixed)


def _is_scale(options: list[str]) -> bool:
    """Whether these are one option whose values can go on an axis."""
    declared = dispatcher_options().get(options[0]) if len(options) == 1 else None
    return declared is not None and isinstance(declared.kind, Number)


def demand_column(rows: pd.DataFrame) -> str:
    """`load` or `rate`: the one that the sweep listed has fewer values. A tie goes by custom."""
    counts = rows[["load", "rate"]].nunique()
    per_network = rows.groupby("network")[["load", "rate"]].nunique().max()
    custom = ("rate", "load") if rows["real_units"].all() else ("load", "rate")
    return min(custom, key=lambda name: (per_network[name], counts[name]))


def _thinned(rows: pd.DataFrame, column: str, most: int) -> pd.DataFrame:
    """The rows with at most this many of the column's values, evenly picked, both ends kept."""
    values = rows[column].drop_duplicates().sort_values()
    picked = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return rows[rows[column].isin(values.iloc[picked])]
