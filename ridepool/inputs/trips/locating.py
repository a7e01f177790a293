"""Finding the nodes that a file's ids and coordinates refer to."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.inputs.streets.cleaning import NodeSet, Town
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.values import MISSING


@dataclass(frozen=True)
class Located:
    """Where one end of each row of a table is."""

    places: list[NodeSet]
    index: np.ndarray  # into `places`, for each row
    blank: np.ndarray  # whether the row names no place
    far: np.ndarray  # whether its point is far from every street
    points: np.ndarray | None = None

    @property
    def cut_off(self) -> np.ndarray:
        """Whether each row's place was dropped from the network."""
        return np.array([not place for place in self.places])[self.index] & ~self.blank

    def nodes(self, rows: np.ndarray) -> set[int]:
        return {node for place in np.unique(self.index[rows]) for node in self.places[place]}

    def at_stops(
        self, town: Town, stops: np.ndarray, nearest: np.ndarray
    ) -> tuple[list[NodeSet], np.ndarray]:
        """Like `places` and `index`, but in stops. `nearest` gives each node's stop."""
        if self.points is not None and town.positions is not None:
            _, index = _nearest(town.positions[stops], self.points)
            return [(stop,) for stop in range(len(stops))], index
        stop_of = nearest.tolist()
        return [tuple(sorted({stop_of[n] for n in place})) for place in self.places], self.index


def names_places(roles: Collection[str], end: str = "") -> bool:
    """Whether the roles that start with `end`, such as `origin_x`, are enough for `locate`."""
    ways = (["node"], ["id"], ["zone"], ["x", "y"], ["lon", "lat"])
    return any(all(end + role in roles for role in way) for way in ways)


def locate(table: Table, town: Town, ends: Collection[str] = ("",)) -> list[Located]:
    """Each end's places, from the most exact columns that the table and the town allow."""
    kinds = {end: _kind(table, town, end) for end in ends}
    open_roles = [end + kind for end, kind in kinds.items() if kind == "id"]
    zone_kinds = ("zone", "id") if _are_zones(table, town, open_roles) else ("zone",)
    return [
        _by_point(table, end, town)
        if kind == "point"
        else _by_id(table, end + kind, town, as_zones=kind in zone_kinds)
        for end, kind in kinds.items()
    ]


def _kind(table: Table, town: Town, end: str) -> str:
    if end + "node" in table:
        return "node"
    # Beside coordinates, a bare id is more likely the user's own numbering than the network's.
    ids = [kind for kind in ("id", "zone") if end + kind in table]
    has_points = names_places(table.cells.keys() - {end + kind for kind in ids}, end)
    return "point" if has_points and (town.positions is not None or not ids) else ids[0]


def _are_zones(table: Table, town: Town, roles: list[str]) -> bool:
    """Whether columns that don't say so hold zones. If the ids fit both, they are nodes."""
    ids = {name for role in roles for name in table.ids(role, required=False)} - {""}
    not_nodes, not_zones = ids - town.nodes.keys(), ids - town.zones.keys()
    are_zones = len(not_zones) < len(not_nodes)
    if not not_zones and any(town.zones[name] != town.nodes.get(name) for name in ids):
        kind = "zones" if are_zones else "nodes. Columns such as origin_zone name zones"
        table.context.note(f"The ids in {table.source} are read as {kind}.")
    return are_zones


def _by_id(table: Table, role: str, town: Town, as_zones: bool) -> Located:
    # A zone that no node belongs to, such as a gate at the town's edge, goes by its node's id.
    known = town.nodes | town.zones if as_zones else town.nodes
    ids = table.ids(role, required=False)
    names = list(dict.fromkeys(ids))
    for name in names:
        if name not in known and name.lower() not in MISSING:
            kind = "zone" if as_zones and town.zones else "node"
            raise table.cell_fault(ids.index(name), role, f"is no {kind} of {town.name}.")
    if as_zones and any(name in known and name not in town.zones for name in names):
        table.context.note("Zones that no node belongs to are read as the nodes with their ids.")
    numbers = {name: number for number, name in enumerate(names)}
    index = np.array([numbers[name] for name in ids])
    blank = np.array([name not in known for name in names])[index]
    return Located([known.get(name, ()) for name in names], index, blank, np.zeros_like(blank))


def _by_point(table: Table, end: str, town: Town) -> Located:
    if town.positions is None:
        raise InputError(f"{table.source} has coordinates, but the nodes of {town.name} have none.")
    in_degrees = end + "lon" in table and end + "lat" in table
    roles = (end + "lon", end + "lat") if in_degrees else (end + "x", end + "y")
    points = np.column_stack([table.numbers(role) for role in roles])
    blank = np.isnan(points).any(axis=1)
    if in_degrees:
        for role, degrees, limit in zip(roles, points.T, (180, 90), strict=True):
            table.refuse(np.abs(degrees) > limit, role, f"is not between -{limit} and {limit}.")
        points = town.plane.place_lon_lat(points, table.source)
    else:
        points = town.plane.place(points)
    if town.plane.centre is None and town.plane.scale is None:
        table.context.note(f"The coordinates' unit is unknown, so {named('max_snap')} is in it.")
    points = np.clip(np.nan_to_num(points), -1e15, 1e15)
    gaps, index = _nearest(town.positions, points)
    reach = table.context.options.max_snap
    far = (gaps > reach) & ~blank
    if far.any():  # from every node, but perhaps not from a long street
        far[far] = _nearest(_along_streets(town, town.positions, reach), points[far])[0] > reach
    return Located([(node,) for node in range(len(town.node_ids))], index, blank, far, points)


def _along_streets(town: Town, positions: np.ndarray, reach: float) -> np.ndarray:
    """Points on the straight line of each street, much closer together than the reach."""
    starts, steps = positions[town.tails], positions[town.heads] - positions[town.tails]
    lengths = np.linalg.norm(steps, axis=1)
    counts = (lengths / max(reach / 10, lengths.sum() / 1e6)).astype(int) + 1
    streets = np.repeat(np.arange(len(counts)), counts)
    fractions = (np.arange(len(streets)) - (np.cumsum(counts) - counts)[streets]) / counts[streets]
    return starts[streets] + fractions[:, None] * steps[streets]


def _nearest(targets: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy.spatial import KDTree

    return KDTree(targets).query(points)
