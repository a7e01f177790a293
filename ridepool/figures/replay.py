"""A day's routes as the data that replay.js plays."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.clock import DAY
from ridepool.figures.town_map import street_pairs, town_positions
from ridepool.model.routes import PICKUP, START, Routes
from ridepool.model.scenario import Scenario

MOST_REQUESTS, MOST_VEHICLES, MOST_POINTS, MOST_STREETS = 3_000, 300, 200_000, 20_000
SIDE, MARGIN = 10_000, 400  # of the map
REJECTION_SHOWS, LEAD = 600, 1_800  # seconds
MEAN_TRIP = 300  # steps of the clock, on a model network. On streets, a step is a second


class Replay(NamedTuple):
    data: dict[str, Any]
    view: tuple[int, ...]
    streets: str  # an SVG path, as is the outline
    outline: str
    vehicles: list[int]
    thinned: str  # a sentence, if it does not show all


class _Tracks(NamedTuple):
    """The moments between which a vehicle moves evenly, in order of shift and time."""

    visits: np.ndarray  # that each belongs to
    times: np.ndarray
    nodes: np.ndarray
    goes_on: np.ndarray  # whether the next is of the same shift

    def within(self, start: int, end: int) -> np.ndarray:
        """The rows that are needed to show this span."""
        later = np.where(self.goes_on, np.roll(self.times, -1), self.times)
        earlier = np.where(np.roll(self.goes_on, 1), np.roll(self.times, 1), self.times)
        return np.flatnonzero((later >= start) & (earlier <= end))


def replay_of(
    scenario: Scenario,
    routes: Routes,
    requests: range,
    names: Sequence[str],
    visits: np.ndarray | None = None,
) -> Replay | None:
    """Of the busiest day among these requests. `visits` marks those to choose from."""
    network, count = scenario.network, len(routes.requests)
    numbers = np.arange(requests.start, min(requests.stop, count))
    is_shown = np.ones(len(routes.visits), bool) if visits is None else visits
    fleet = np.unique(routes.visits["vehicle"][is_shown]).tolist()
    if not (len(numbers) and fleet):
        return None
    step = network.ticks_per_unit * (1 if network.real else scenario.mean_trip / MEAN_TRIP)

    def clock(ticks: np.ndarray) -> np.ndarray:
        return np.rint(ticks / step + scenario.demand.clock_start).astype(np.int64)

    asked, begins = clock(routes.requests.times), clock(routes.visits["begin"])
    if scenario.day:
        days = (asked[numbers] - scenario.day.opens) // DAY
        numbers = numbers[days == days.min() + np.bincount(days - days.min()).argmax()]
    vehicles = fleet[:MOST_VEHICLES]
    tracks = _tracks(routes, is_shown & np.isin(routes.visits["vehicle"], vehicles), clock)
    size = min(len(numbers), MOST_REQUESTS)
    while True:
        first = np.argmin(asked[numbers[size - 1 :]] - asked[numbers[: len(numbers) - size + 1]])
        shown = numbers[first : first + size]
        start, end = int(asked[shown[0]]), int(asked[shown[-1]]) + 1
        if size == len(numbers):  # with the ways to the first riders, and home from the last
            moments = begins[np.isin(routes.visits["request"], shown)]
            start, end = moments.min(initial=start) - LEAD, moments.max(initial=end) + LEAD
            start, end = int(max(start, min(tracks.times.min(), asked[shown[0]]))), int(end)
        if len(rows := tracks.within(start, end)) <= MOST_POINTS or size == 1:
            break
        size = size * 2 // 3 or 1

    picked, is_pickup = np.full(count, np.nan), routes.visits["kind"] == PICKUP
    picked[routes.visits["request"][is_pickup]] = begins[is_pickup]
    is_served, origins = ~np.isnan(picked[shown]), routes.requests.origins[shown]
    until = np.where(is_served, picked[shown], asked[shown] + REJECTION_SHOWS).astype(np.int64)
    used = np.union1d(tracks.nodes[rows], origins)
    xy, streets, outline, view = _map(scenario, used)
    shifts = []
    for part in filter(
        len, np.split(rows, np.flatnonzero(np.diff(rows) > tracks.goes_on[rows[:-1]]) + 1)
    ):
        first, last = tracks.visits[part[[0, -1]]]
        own = slice(first - (routes.visits["kind"][first] != START), last + 1)
        shifts.append(
            {
                "vehicle": vehicles.index(routes.visits["vehicle"][first]),
                "times": _steps(tracks.times[part]),
                "nodes": _steps(np.searchsorted(used, tracks.nodes[part])),
                "changes": _steps(begins[own]),
                "loads": routes.visits["load"][own].tolist(),
            }
        )
    riders = np.column_stack([np.searchsorted(used, origins), asked[shown], until, is_served])
    data = {
        **dict(zip("xy", xy[used].T.tolist(), strict=True)),
        "start": start,
        "end": end,
        "tick": 0 if network.real else step / network.ticks_per_unit,
        "shifts": shifts,
        "riders": riders.tolist(),
        "names": [names[vehicle] for vehicle in vehicles],
    }
    stretch = f"the busiest stretch, with {size:,} of {len(numbers):,} requests"
    limits = [stretch] * (size < len(numbers))
    limits += [f"{MOST_VEHICLES} of the {len(fleet):,} vehicles"] * (len(fleet) > MOST_VEHICLES)
    thinned = f"To keep the file small, it shows {', and '.join(limits)}." * bool(limits)
    return Replay(data, view, streets, outline, vehicles, thinned)


def _tracks(
    routes: Routes, is_shown: np.ndarray, clock: Callable[[np.ndarray], np.ndarray]
) -> _Tracks:
    visits, drives, numbers = routes.visits, routes.drives, np.arange(len(routes.visits))
    visit = np.concatenate([drives["visit"], numbers, numbers])
    ticks = np.concatenate([drives["arrival"], visits["arrival"], visits["departure"]])
    nodes = np.concatenate([drives["node"], visits["node"], visits["node"]])
    order = np.argsort(visit, kind="stable")
    order = order[is_shown[visit[order]]]
    is_new = np.append(True, (np.diff(ticks[order]) != 0) | (np.diff(nodes[order]) != 0))
    order = order[is_new | (visits["kind"][visit[order]] == START)]
    shifts = np.cumsum(visits["kind"] == START)[visit[order]]
    goes_on = np.append(np.diff(shifts) == 0, False)
    return _Tracks(visit[order], clock(ticks[order]), nodes[order], goes_on)


def _steps(values: np.ndarray) -> list[int]:
    """Differences have fewer digits."""
    steps: list[int] = np.diff(values, prepend=0).tolist()
    return steps


def _map(scenario: Scenario, used: np.ndarray) -> tuple[np.ndarray, str, str, tuple[int, ...]]:
    """Each node's place, the streets, the service area, and the view. A large map has gaps."""
    positions, pairs = town_positions(scenario.network), street_pairs(scenario.network)
    if len(pairs) > MOST_STREETS:
        pairs = pairs[np.isin(pairs, used).all(axis=1)]
        pairs = pairs[:: len(pairs) // MOST_STREETS + 1]
    seen = positions[np.union1d(pairs, used)]
    corner, sizes = np.array([seen[:, 0].min(), seen[:, 1].max()]), np.ptp(seen, axis=0)
    scale = SIDE / (sizes.max() or 1)

    def placed(points: np.ndarray) -> np.ndarray:
        return np.rint((points - corner) * [scale, -scale]).astype(np.int64)

    xy, outline = placed(positions), scenario.locality.outline
    steps = np.hstack([xy[pairs[:, 0]], xy[pairs[:, 1]] - xy[pairs[:, 0]]])
    streets = "".join("M{} {}l{} {}".format(*row) for row in steps.tolist())
    rings = (
        [] if outline is None else np.split(outline, np.flatnonzero(np.isnan(outline[:, 0])) + 1)
    )
    rings = [placed(ring[: -1 : len(ring) // MOST_STREETS + 1]) for ring in rings if len(ring) > 1]
    border = "".join("M" + " ".join(map(str, ring.ravel())) + "z" for ring in rings)
    width, height = (round(size * scale) + 2 * MARGIN for size in sizes)
    spare = max(round(1.3 * height) - width, 0), max(width // 3 - height, 0)
    view = -MARGIN - spare[0] // 2, -MARGIN - spare[1] // 2, width + spare[0], height + spare[1]
    return xy, streets, border, view
