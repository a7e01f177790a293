"""Laying out any sweep: what goes on the axis, what gets a colour, and what gets a panel."""

from typing import NamedTuple

import numpy as np
import pandas as pd

MAX_PANELS = 12
MAX_SHADES = 8


class Layout(NamedTuple):
    rows: pd.DataFrame  # those that are shown
    x: str
    hue: str
    panels: list[str]
    fixed: list[str]  # has one value per network


def lay_out(rows: pd.DataFrame) -> Layout:
    """The longest of the sweep's lists goes on the axis. A list too long to show is thinned."""
    lists = ["fleet_size", demand_column(rows), "capacity"]
    counts = rows.groupby("network")[lists].nunique(dropna=False).max()
    x = max(lists[:2], key=counts.get)
    if counts[x] == 1 and counts["capacity"] > 1 and rows["capacity"].notna().all():
        x = "capacity"
    others = [name for name in lists if name != x]
    varied = [name for name in others if counts[name] > 1]
    fixed = [name for name in others if counts[name] == 1]
    hue = varied.pop(0) if varied and rows["network"].nunique() == 1 else "network"

    if hue != "network":
        rows = _thinned(rows, hue, MAX_SHADES)
    if len(varied) == 2 and counts[varied].prod() > MAX_PANELS:
        rows = _thinned(rows, varied[1], 4)
    if varied:
        room = MAX_PANELS // int(rows[varied[1:]].nunique(dropna=False).prod())
        rows = _thinned(rows, varied[0], room)
    return Layout(rows, x, hue, varied, fixed)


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
