"""The arrays that hold a fleet."""

from typing import NamedTuple

import numpy as np

from ridepool.base.errors import InputError
from ridepool.model.network import Network

NEVER = 2**62
NOBODY = -1
UNBOUNDED = 2**31 - 1  # as a capacity, or as the `room` of a pass
MAX_STOPS_TIMES_VEHICLES = 100_000_000

# Everything that a vehicle does at one node and time. `load` is the riders it leaves with.
VISIT = np.dtype([("time", "i8"), ("node", "u4"), ("load", "i4")], align=True)

VEHICLE = np.dtype(
    [
        ("end_time", "i8"),  # of the last visit; the vehicle is idle after it
        ("end_node", "u4"),
        ("on_board", "i4"),  # riders on the street that leads to the first visit
        ("first", "u4"),  # the plan is visits[vehicle, first : last + 1]
        ("last", "u4"),
        ("hops", "i8"),
        ("previous", "i4"),  # the list of vehicles whose plans end at the same stop
        ("next", "i4"),
    ],
    align=True,
)

# A time at which a vehicle could be at a stop without delaying anyone. `room` bounds how long a
# seat stays free from then on. Plans only ever gain riders, so an old bound still holds.
PASS = np.dtype([("time", "i8"), ("vehicle", "u4"), ("room", "i4")], align=True)
GONE = -1  # the `room` of a pass that the vehicle can no longer make

# A stop's passes before the horizon are in order in slots first:ordered, the rest in ordered:end.
BOARD = np.dtype([("horizon", "i8"), ("first", "u4"), ("ordered", "u4"), ("end", "u4")], align=True)

TOTALS = np.dtype(
    [
        ("length", "f8"),
        ("empty_length", "f8"),
        ("rider_hops", "i8"),
        ("idle_ticks", "i8"),
        ("legs", "i8"),
        ("plans_cramped", "?"),
        ("boards_cramped", "?"),
    ],
    align=True,
)


class State(NamedTuple):
    capacity: int
    route_seed: int
    period_bits: int  # a period is 2**period_bits ticks, about a tenth of a long trip
    vehicles: np.ndarray  # VEHICLE
    visits: np.ndarray  # VISIT [vehicle, slot]; the first is the next node, a stop or not
    boards: np.ndarray  # BOARD per stop
    passes: np.ndarray  # PASS [stop, slot]
    last_pass: np.ndarray  # [stop, vehicle]: the period of the latest pass posted, modulo 256
    earliest_end: np.ndarray  # per stop, among the plans that end there
    first_ending: np.ndarray  # per stop, the head of the list of those plans' vehicles
    reached_by: np.ndarray  # per node, the last leg whose walk reached it
    walk: np.ndarray  # scratch space for that walk
    totals: np.ndarray  # one TOTALS record


def empty_state(network: Network, fleet_size: int, capacity: int | None, route_seed: int) -> State:
    stops = network.stop_count
    if stops * fleet_size > MAX_STOPS_TIMES_VEHICLES:
        raise InputError(
            f"{fleet_size:,} vehicles on {stops:,} stops are past the limit of "
            f"{MAX_STOPS_TIMES_VEHICLES:,} for vehicles times stops. Use fewer of either."
        )
    return State(
        capacity=capacity or UNBOUNDED,
        route_seed=route_seed,
        period_bits=max(int(network.ticks_to[0].max()).bit_length() - 4, 0),
        vehicles=np.zeros(fleet_size, dtype=VEHICLE),
        visits=np.zeros((fleet_size, 15), dtype=VISIT),
        boards=np.zeros(stops, dtype=BOARD),
        passes=np.zeros((stops, 15), dtype=PASS),
        last_pass=np.zeros((stops, fleet_size), dtype=np.uint8),
        earliest_end=np.full(stops, NEVER, dtype=np.int64),
        first_ending=np.full(stops, NOBODY, dtype=np.int32),
        reached_by=np.zeros(network.node_count, dtype=np.int64),
        walk=np.zeros(network.node_count + 1, dtype=np.uint32),
        totals=np.zeros(1, dtype=TOTALS),
    )


def with_more_room(state: State) -> State:
    """Widen whichever table the kernel found cramped."""
    totals = state.totals[0]
    if totals["plans_cramped"]:
        state = state._replace(visits=_widened(state.visits))
    if totals["boards_cramped"]:
        state = state._replace(passes=_widened(state.passes))
        # The boards may be long by now, so each finds its horizon anew.
        state.boards["horizon"], state.boards["ordered"] = 0, state.boards["first"]
    totals["plans_cramped"] = totals["boards_cramped"] = False
    return state


def _widened(table: np.ndarray) -> np.ndarray:
    rows, width = table.shape
    # An odd width keeps the rows from competing for the same cache lines.
    wider = np.zeros((rows, width * 3 // 2 | 1), dtype=table.dtype)
    wider[:, :width] = table
    return wider
