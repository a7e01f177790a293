"""Rebalancing: keeping the origins of recent requests within reach of a free vehicle.

The nth vehicle that can reach an origin is worth 1/n² to it. After each request, a standing vehicle
is sent to that request's origin if it would be worth much more there.
"""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, seldom_called
from ridepool.simulator.dispatchers.lookahead.moving import Driving

RECENT = 256  # requests
REACH = 0.8  # of the wait that a rider is allowed
FIRST_WORTH = 2**30  # whole numbers keep the sums exact
# A move must gain this many times what it loses, and more than this for a mean origin.
URGENCY, LEAST_GAIN = 1.5, 0.0003 * FIRST_WORTH
NOBODY = -1


class Cover(NamedTuple):
    reach: int  # ticks; 0 if nobody rebalances
    origins: np.ndarray  # in a ring
    counted: np.ndarray  # one number: the requests so far
    nodes: np.ndarray  # for each vehicle, and last for the goal of a move
    reaches: np.ndarray  # [one of those nodes, origin]
    worths: np.ndarray  # room for those of one vehicle more and one less, at each origin


def no_cover_yet(vehicles: int, wait: int) -> Cover:
    origins, counted, nodes = (np.zeros(count, np.int64) for count in (RECENT, 1, vehicles + 1))
    reaches, worths = np.zeros((vehicles + 1, RECENT), bool), np.zeros((2, RECENT), np.int64)
    return Cover(int(REACH * wait), origins, counted, nodes, reaches, worths)


@seldom_called
def vehicle_to_send(cover: Cover, driving: Driving, origin: int, free: np.ndarray, now: int) -> int:
    """One of those that are `free`, or NOBODY. A move counts for less the longer it is."""
    ticks_to, latest = driving.atlas.streets.ticks_to, cover.counted[0] % RECENT
    cover.origins[latest], cover.counted[0] = origin, cover.counted[0] + 1
    for row in range(len(cover.nodes)):
        cover.reaches[row, latest] = ticks_to[origin, cover.nodes[row]] <= cover.reach
    _look_from(cover, ticks_to, len(driving.motions), origin)
    for vehicle in free:
        motion = driving.motions[vehicle]
        node = motion["stop"] if motion["sent_until"] > now else motion["node"]
        _look_from(cover, ticks_to, vehicle, node)
    known = min(cover.counted[0], RECENT)
    gains, losses = cover.worths[0, :known], cover.worths[1, :known]
    for place in range(known):
        count = 0
        for vehicle in free:
            count += cover.reaches[vehicle, place]
        gains[place], losses[place] = (
            FIRST_WORTH // (count + 1) ** 2,
            FIRST_WORTH // max(count, 1) ** 2,
        )
    best, chosen = LEAST_GAIN * known, NOBODY
    for vehicle in free:
        here, there, gain, loss = cover.reaches[vehicle], cover.reaches[-1], 0, 0
        for place in range(known):
            gain += gains[place] * (there[place] & ~here[place])
            loss += losses[place] * (here[place] & ~there[place])
        node = driving.motions[vehicle]["node"]
        worth = (gain - URGENCY * loss) * cover.reach / (cover.reach + ticks_to[origin, node])
        if worth > best and node == cover.nodes[vehicle]:
            best, chosen = worth, vehicle
    return chosen


@inlined
def _look_from(cover: Cover, ticks_to: np.ndarray, row: int, node: int) -> None:
    if cover.nodes[row] != node:
        cover.nodes[row] = node
        for place in range(RECENT):
            cover.reaches[row, place] = ticks_to[cover.origins[place], node] <= cover.reach
