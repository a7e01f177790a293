"""OpenStreetMap's ways as streets from junction to junction."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.inputs.area import Area
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.coordinates import great_circle
from ridepool.inputs.streets.junctions import RIGHT_ANGLE_SECONDS, junction_delays, rank_of
from ridepool.inputs.streets.osm_elements import Elements
from ridepool.inputs.streets.osm_restrictions import turn_bans
from ridepool.inputs.streets.osm_speeds import SECONDS_AT, driving_speed
from ridepool.inputs.streets.osm_tags import PUBLIC_ROADS, SIDES, Access, RoadRules, Tags
from ridepool.inputs.streets.street_map import Courses, StreetMap

_KIND = np.dtype(
    [
        ("access", "i1", 2),  # along the way, and against it
        ("speed", "f8", 2),
        ("rank", "i8"),
        ("is_public", "?"),  # or else a side street
        ("has_doors", "?"),
    ]
)


class _Roads(NamedTuple):
    """The nodes of all open stretches of ways, in one row."""

    nodes: np.ndarray
    points: np.ndarray
    kinds: np.ndarray
    is_first: np.ndarray
    metres: np.ndarray  # from the stretch's first
    halts: np.ndarray  # (2, nodes): seconds at signals and signs, on each side
    gates: np.ndarray  # seconds
    local_gates: np.ndarray  # whether only those with business behind it may pass


def streets_within(
    area: Area | None, elements: Elements, path: Path, context: ReadContext
) -> StreetMap | None:
    rules, default = RoadRules.of(context.options), context.options.default_speed
    kinds = np.array([_kind(dict(tags), rules, default) for tags in elements.kinds], _KIND)
    roads = _open_stretches(elements, kinds, area, rules, context)
    is_public = roads.kinds["is_public"]
    if not is_public.any():
        return None
    # Side streets cut no public one, so that a town in which no trip needs them stays the same.
    is_cut = roads.is_first | np.roll(roads.is_first, -1)
    is_cut[~is_public] |= _is_repeated(roads.nodes)[~is_public]
    is_cut[is_public] |= _is_repeated(roads.nodes[is_public])
    cuts = np.flatnonzero(is_cut)
    pieces = np.column_stack([cuts[:-1], cuts[1:]])[~roads.is_first[cuts[1:]]]

    streets = _street_map(roads, pieces[is_public[pieces[:, 0]]], str(path))
    streets.landmarks = elements.landmarks
    if rules.posted:  # which knows only straight lines
        streets.spans = None
        return streets
    streets.courses = Courses(roads.points, roads.kinds["has_doors"], roads.nodes)
    streets.bans = turn_bans(elements, streets, rules)
    streets.delays = _delays(roads, streets)
    assert streets.is_local is not None
    streets.is_local |= _passed(streets, roads.local_gates) > 0
    if not is_public.all():
        side = _street_map(roads, pieces[~is_public[pieces[:, 0]]], str(path))
        joins = np.isin(roads.nodes[side.spans], roads.nodes[is_public])
        side.delays = _delays(roads, side) + RIGHT_ANGLE_SECONDS * joins.sum(axis=1)
        streets.side_streets = side
    return streets


def _kind(tags: Tags, rules: RoadRules, default_speed: float | None) -> tuple[object, ...]:
    highway, access = tags["highway"], rules.directions(tags)
    is_public = (highway in PUBLIC_ROADS or rules.is_for_buses(tags)) and max(
        access
    ) > Access.PRIVATE
    is_for_farms = highway == "track" and not any(map(tags.get, (*rules.classes, "access")))
    least = Access.LOCAL if is_public else Access.PRIVATE
    if tags.get("area") == "yes" or (not is_public and (rules.posted or is_for_farms)):
        access = Access.CLOSED, Access.CLOSED
    is_fast = highway.startswith("motorway") or tags.get("motorroad") == "yes"
    return (
        [each if each >= least else Access.CLOSED for each in access],
        [driving_speed(tags, side, rules.posted, default_speed) for side in SIDES],
        rank_of(highway),
        is_public,
        not is_fast and tags.get("tunnel") != "yes",
    )


def _open_stretches(
    elements: Elements, kinds: np.ndarray, area: Area | None, rules: RoadRules, context: ReadContext
) -> _Roads:
    """Those that lie inside the extract and the area, and have no barrier on them."""
    sizes = [way.stop - way.start for way in elements.ways.values()]
    way_of, kind_of = np.repeat(np.arange(len(sizes)), sizes), np.array(elements.kind_of, int)
    is_inside = ~np.isnan(elements.points[:, 0])
    if area is not None and is_inside.any():
        is_inside &= ~area.excludes(elements.points)
    is_road = np.array([dict(tags)["highway"] in PUBLIC_ROADS for tags in elements.kinds], bool)
    is_used = np.asarray(kinds["access"].any(axis=1))
    closed = (is_road & ~(kinds["is_public"] & is_used))[kind_of]
    closed = closed[np.unique(way_of[is_inside])] if area else closed
    context.count("closed_edges", closed.sum(), "Roads left out as closed to cars")

    barriers = [
        at for at, tags in elements.marks.items() if "barrier" in tags and rules.blocks(tags)
    ]
    is_open = is_inside & is_used[kind_of[way_of]]
    is_open &= ~np.isin(elements.nodes, barriers)
    goes_on = np.zeros(len(way_of), dtype=bool)
    goes_on[:-1] = is_open[:-1] & is_open[1:] & (way_of[:-1] == way_of[1:])
    rows = np.flatnonzero(goes_on | np.roll(goes_on, 1))
    nodes, points, is_first = elements.nodes[rows], elements.points[rows], ~goes_on[rows - 1]

    steps, metres = great_circle(points[:-1], points[1:]), np.zeros(len(rows))
    firsts = np.flatnonzero(is_first).tolist()
    for first, end in zip(firsts, [*firsts[1:], len(rows)], strict=False):
        np.cumsum(steps[first : end - 1], out=metres[first + 1 : end])
    marks = np.zeros((4, len(rows)))
    for row in np.flatnonzero(np.isin(nodes, list(elements.marks))).tolist():
        tags = elements.marks[nodes[row]]
        halts = (_halt(tags, side) for side in SIDES)
        marks[:, row] = *halts, rules.seconds_at_gate(tags), rules.is_local_gate(tags)
    own_kinds = kinds[kind_of[way_of[rows]]]
    return _Roads(nodes, points, own_kinds, is_first, metres, marks[:2], marks[2], marks[3])


def _halt(tags: Tags, side: str) -> float:
    """The seconds lost at a signal or a sign, if it faces this side."""
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return 0 if facing in SIDES and facing != side else SECONDS_AT.get(tags.get("highway", ""), 0)


def _is_repeated(values: np.ndarray) -> np.ndarray:
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return counts[which] > 1


def _street_map(roads: _Roads, pieces: np.ndarray, source: str) -> StreetMap:
    """A street for each open side of each piece, which is given by its first and last row."""
    kinds = roads.kinds[pieces[:, 0]]
    piece, side = np.nonzero(kinds["access"])
    starts, ends = pieces[piece].T
    spans = np.column_stack([pieces[piece, side], pieces[piece, 1 - side]])
    _, firsts, numbers = np.unique(roads.nodes[spans].ravel(), True, True)
    order = np.argsort(firsts)  # as in the file
    rows = spans.ravel()[firsts[order]]
    tails, heads = np.argsort(order)[numbers].reshape(-1, 2).T.copy()

    return StreetMap(
        source,
        [*map(str, roads.nodes[rows].tolist())],
        tails,
        heads,
        (roads.metres[ends] - roads.metres[starts]).round(3),  # the same on every platform
        times=np.full(len(piece), math.nan),
        speeds=kinds["speed"][piece, side],
        units={"length": "m", "speed": "km/h"},
        coordinates=roads.points[rows],
        crs=LON_LAT,
        is_measured=True,
        spans=spans,
        is_local=kinds["access"][piece, side] < Access.OPEN,
    )


def _delays(roads: _Roads, streets: StreetMap) -> np.ndarray:
    assert streets.spans is not None
    ranks, halts = roads.kinds["rank"][streets.spans[:, 0]], _passed(streets, roads.halts)
    return junction_delays(streets, ranks, halts) + _passed(streets, roads.gates)


def _passed(streets: StreetMap, amounts: np.ndarray) -> np.ndarray:
    """The sum over all nodes of each street but its first. The amounts may differ by side."""
    assert streets.spans is not None
    starts, ends = np.sort(streets.spans).T
    side = (streets.spans[:, 0] == ends).astype(int)
    by_side = np.broadcast_to(amounts, (len(SIDES), amounts.shape[-1]))
    before = np.cumsum(np.pad(by_side, ((0, 0), (1, 0))), axis=1)
    return before[side, ends + 1 - side] - before[side, starts + 1 - side]
