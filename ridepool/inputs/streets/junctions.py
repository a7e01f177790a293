"""The time that cars lose at junctions."""

import numpy as np

from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.osm_tags import MAIN_ROADS, values_of
from ridepool.inputs.streets.street_map import StreetMap

RIGHT_ANGLE_SECONDS = 4.7  # see `_turn_seconds`
_RANKS = len(MAIN_ROADS) + 2


def rank_of(highway: str) -> int:
    """Higher for a road that has priority over lower ones."""
    return max(
        (5 - MAIN_ROADS.index(at) for at in values_of(highway) if at in MAIN_ROADS), default=0
    )


def junction_delays(streets: StreetMap, ranks: np.ndarray, halts: np.ndarray) -> np.ndarray:
    """The seconds that each street adds for its halts, and for the junction at its end.

    A route's next turn is not known, so a junction costs the mean over the allowed ways out.
    It costs nothing on a road that has priority there and no signal or sign.
    """
    tails, heads, count = streets.tails, streets.heads, len(streets.node_ids)
    # Each node's neighbours, with the highest rank of the streets between them.
    both_ways = np.concatenate([tails * count + heads, heads * count + tails])
    arms, arm_of = np.unique(both_ways, return_inverse=True)
    arm_ranks, own_arms = np.zeros(len(arms), int), arm_of[len(tails) :]
    np.maximum.at(arm_ranks, arm_of, np.tile(ranks, 2))
    others = np.bincount(arms // count, minlength=count)[heads] - 1

    def others_from(rank: np.ndarray) -> np.ndarray:
        """How many of the other arms at each street's end have at least this rank."""
        keys = np.sort(arms // count * _RANKS + arm_ranks)
        ends = np.searchsorted(keys, np.arange(1, count + 1) * _RANKS)[heads]
        return ends - np.searchsorted(keys, heads * _RANKS + rank) - (arm_ranks[own_arms] >= rank)

    gives_way = (halts > 0) | (others_from(ranks + 1) > 0) | (others_from(ranks) > 1)
    ins, outs = onward_streets(tails, heads, np.flatnonzero(gives_way & (others > 1)))
    if streets.bans:
        banned = [ban[0] * len(tails) + ban[1] for ban in streets.bans if len(ban) == 2]
        ins, outs = np.stack([ins, outs])[:, ~np.isin(ins * len(tails) + outs, banned)]
    bearings = _bearings(streets)
    seconds = _turn_seconds((bearings[outs] - bearings[ins] + 180) % 360 - 180)
    total, exits = np.bincount(ins, seconds, len(tails)), np.bincount(ins, minlength=len(tails))
    return halts + (total / np.maximum(exits, 1)).round(2)  # the same on every platform


def onward_streets(
    tails: np.ndarray, heads: np.ndarray, streets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """All pairs of one of these streets and one that goes on from it without turning back."""
    by_tail = np.argsort(tails, kind="stable")
    firsts = np.searchsorted(tails[by_tail], np.arange(heads.max() + 2))
    sizes = np.diff(firsts)[heads[streets]]
    ins, outs = np.repeat(streets, sizes), by_tail[ranges(firsts[heads[streets]], sizes)]
    goes_on = heads[outs] != tails[ins]
    return ins[goes_on], outs[goes_on]


def ranges(starts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """So many numbers from each start on, in one row."""
    return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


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
