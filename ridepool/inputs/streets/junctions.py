"""The time that cars lose at junctions."""

from collections import defaultdict

import numpy as np

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.osm_tags import MAIN_ROADS, values_of
from ridepool.inputs.streets.street_map import StreetMap


def rank_of(highway: str) -> int:
    """Higher for a road that has priority over lower ones."""
    return max(
        (5 - MAIN_ROADS.index(at) for at in values_of(highway) if at in MAIN_ROADS), default=0
    )


def junction_delays(streets: StreetMap, ranks: np.ndarray, halts: np.ndarray) -> np.ndarray:
    """The seconds that each street adds for its halts, and for the junction at its end.

    A route's next turn is not known, so a junction costs the mean over the ways out of it.
    It costs nothing on a road that has priority there and no signal or sign.
    """
    tails, heads = streets.tails.tolist(), streets.heads.tolist()
    arms: dict[int, dict[int, int]] = defaultdict(dict)  # each node's neighbours, with the rank
    exits = defaultdict(list)
    for street, (tail, head, rank) in enumerate(zip(tails, heads, ranks.tolist(), strict=True)):
        arms[tail][head] = arms[head][tail] = max(rank, arms[tail].get(head, 0))
        exits[tail].append(street)

    turns = []
    for street, (tail, head) in enumerate(zip(tails, heads, strict=True)):
        others = sorted(rank for node, rank in arms[head].items() if node != tail)
        if len(others) < 2:
            continue
        if halts[street] or ranks[street] < others[-1] or ranks[street] <= others[-2]:
            turns += [(street, way_out) for way_out in exits[head] if heads[way_out] != tail]
    ins, outs = np.array(turns, dtype=int).reshape(-1, 2).T
    bearings = _bearings(streets)
    seconds = _turn_seconds((bearings[outs] - bearings[ins] + 180) % 360 - 180)
    total, count = np.bincount(ins, seconds, len(tails)), np.bincount(ins, minlength=len(tails))
    return halts + (total / np.maximum(count, 1)).round(2)  # the same on every platform


def _bearings(streets: StreetMap) -> np.ndarray:
    """Degrees clockwise from north. Without coordinates, all streets run straight on."""
    if streets.coordinates is None:
        return np.zeros(len(streets.tails))
    starts, ends = streets.coordinates[streets.tails], streets.coordinates[streets.heads]
    east, north = np.nan_to_num(ends - starts).T
    if np.all(np.abs(np.nan_to_num(starts)) <= (180, 90)):
        east = east * np.cos(np.radians(np.nan_to_num(starts[:, 1])))
    return np.degrees(np.arctan2(east, north))


def _turn_seconds(degrees: np.ndarray) -> np.ndarray:
    """OSRM's turn costs: nothing straight on, and at a right angle 2.1 s or, across traffic, 7.3 s.

    Tags don't say on which side a country drives, so each turn costs the mean of both.
    """
    steepness, bias = 13 * np.abs(degrees) / 180, 1.075
    near_side = 7.5 * _logistic(steepness / bias - 6.5 * bias)
    far_side = 7.5 * _logistic(steepness * bias - 6.5 / bias) + 2 * _logistic(steepness - 3.25)
    return (near_side + far_side) / 2


def _logistic(values: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-values))


def note_osm_speeds(context: ReadContext) -> None:
    if context.options.posted_speeds:
        context.note("Cars drive at the posted limit and never halt.")
    else:
        context.note(
            "Travel times follow road class and speed limit, with time for signals and junctions "
            "but not for congestion."
        )
