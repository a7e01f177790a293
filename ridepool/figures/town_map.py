"""A map of a network's streets, with a dot on each stop."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ridepool.base.money import KM_PER_MILE
from ridepool.figures.theme import (
    GREY,
    INK,
    PAGE,
    PALETTE,
    SEQUENTIAL,
    new_figure,
    plain,
    save_figure,
    theme,
)
from ridepool.model.network import Network
from ridepool.model.scenario import Scenario

LARGEST_DOT = 110.0  # square points
ALL_DOTS = 7_000.0  # together, so that many stops don't hide the streets
MOST_STREETS_PER_NODE = 6  # on average, in a street file
NEIGHBOURS = 4
STREETS_PER_LINE = 5_000


def draw_town(
    axes: Axes,
    network: Network,
    *,
    values: np.ndarray | None = None,
    sizes: np.ndarray | None = None,
    label: str = "",
    miles: bool = False,
) -> np.ndarray:
    """Streets as straight lines. A stop's dot has its value as colour and its size as area.

    A stop whose value is NaN or whose size is 0 has no dot. Returns where the nodes are.
    """
    positions, pairs = town_positions(network), street_pairs(network)
    width = 0.7 if len(pairs) < 2_000 else 0.35
    axes.add_collection(LineCollection(_lines(positions[pairs]), colors=GREY, linewidths=width))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    if values is not None or sizes is not None:
        _draw_stops(axes, positions[: network.stop_count], values, sizes, label)
    if network.real and network.positions is not None and network.lengths is not None:
        _draw_scale(axes, miles)
    return positions


def town_positions(network: Network) -> np.ndarray:
    return _layout(network) if network.positions is None else network.positions


def street_pairs(network: Network) -> np.ndarray:
    """Rows of the two nodes of each line on a map."""
    keys = np.sort(np.sort(_streets_to_draw(network)) @ [network.node_count, 1])
    return np.column_stack(divmod(keys[np.diff(keys, prepend=-1) > 0], network.node_count))


def save_demand_map(scenario: Scenario, path: Path) -> None:
    network, shares = scenario.network, scenario.origin_shares
    even = np.allclose(shares, shares[0])
    caption = (
        "Each dot is a stop" if even else "A dot's area is the share of trips that start there"
    )
    if network.positions is None:
        caption += ". The layout is schematic"
    with theme():
        figure, axes = new_figure(PAGE, 0.85 * PAGE)
        draw_town(
            axes,
            network,
            values=None if even else 100 * shares,
            sizes=shares,
            label="Trips that start at the stop (%)",
        )
        axes.set_title(plain(f"{network.name}, demand: {scenario.demand.name}\n{caption}"))
        save_figure(figure, path)


def _lines(streets: np.ndarray) -> list[np.ndarray]:
    """Many streets share a line with gaps in it, since each line is slow to make."""
    if len(streets) < STREETS_PER_LINE:
        return list(streets)
    with_gaps = np.pad(streets, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    return [
        part.reshape(-1, 2) for part in np.array_split(with_gaps, len(streets) // STREETS_PER_LINE)
    ]


def _streets_to_draw(network: Network) -> np.ndarray:
    """Rows of tail and head. Where all stops are joined, a few short lines stand for all."""
    ends = np.column_stack([network.tails, network.heads])
    if not network.real or len(ends) <= MOST_STREETS_PER_NODE * network.node_count:
        return ends
    by_time = np.lexsort((network.ticks, network.tails))
    return ends[by_time[np.arange(len(ends)) - network.first_street[network.tails] < NEIGHBOURS]]


def _draw_stops(
    axes: Axes, points: np.ndarray, values: np.ndarray | None, sizes: np.ndarray | None, label: str
) -> None:
    sizes = np.ones(len(points)) if sizes is None else np.asarray(sizes, dtype=float)
    shown = np.flatnonzero((sizes > 0) & (True if values is None else ~np.isnan(values)))
    if not shown.size:
        return
    shown = shown[np.argsort(-sizes[shown], kind="stable")]  # small dots on top
    areas = sizes[shown] * min(LARGEST_DOT / sizes[shown].max(), ALL_DOTS / sizes[shown].sum())
    style: dict[str, Any] = {
        "s": areas,
        "linewidths": 0,
        "alpha": 0.85,
        "zorder": 3,
        "clip_on": False,
    }
    x, y = points[shown].T
    if values is None:
        axes.scatter(x, y, color=PALETTE[0], **style)
    else:
        dots = axes.scatter(x, y, c=values[shown], cmap=SEQUENTIAL, **style)
        axes.figure.colorbar(dots, ax=axes, shrink=0.6, label=plain(label))


def _draw_scale(axes: Axes, miles: bool) -> None:
    """A bar of a round length, below the streets."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    extent = max(right - left, top - bottom)
    unit = 1_000 * KM_PER_MILE if miles else 1
    power = unit * 10.0 ** math.floor(math.log10(extent / 4 / unit))
    metres = max(step * power for step in (1, 2, 5) if step * power <= extent / 3.9)
    start, height = left + 0.03 * extent, bottom - 0.02 * extent
    axes.plot([start, start + metres], [height, height], color=INK, solid_capstyle="butt")
    text = f"  {metres / 1000:g} km" if metres >= 1000 else f"  {metres:g} m"
    text = f"  {metres / unit:.3g} mi" if miles else text
    axes.text(start + metres, height, text, color=INK, verticalalignment="center")


def _layout(network: Network) -> np.ndarray:
    """Positions from travel times to a few far-apart stops, by pivot multidimensional scaling."""
    pivots = [0]
    for _ in range(min(30, network.stop_count - 1)):
        pivots.append(int(network.ticks_to[pivots, : network.stop_count].min(axis=0).argmax()))
    squares = network.ticks_to[pivots].T.astype(float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    directions, strengths, _ = np.linalg.svd(squares, full_matrices=False)
    return directions[:, :2] * np.sqrt(strengths[:2])
