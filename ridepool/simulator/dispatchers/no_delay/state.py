"""The arrays that hold a fleet."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ridepool.base.compiling import polished
from ridepool.base.errors import InputError
from ridepool.model.network import Network
from ridepool.simulator.dispatchers.no_delay.paths import STEP, Paths, paths_of

NEVER = 2**62
NOBODY = -1
IDLE = -2  # in place of the `previous` vehicle
UNBOUNDED = 2**31 - 1  # as the most on board, or as the `room` of a pass
PRIVATE = 2**30  # what a private request adds to a load
FAR = 2**31 - 1  # as a `short_time`
MAX_STOPS_TIMES_VEHICLES = 100_000_000

# Plans and boards are searched so many slots at a time. Each is followed by as many slots at time
# NEVER, and a board's row starts with as many at time 0, so that no loop has to test for an end.
STRIDE = 4

# Up to so many slots in all, the boards stay in the processor's cache and are kept wholly in order.
SMALL_BOARDS = 120_000

# Everything that a vehicle does at one node and time. `load` is the one that it leaves with.
VISIT = np.dtype([("time", "i8"), ("node", "u4"), ("load", "i4")], align=True)

VEHICLE = np.dtype(
    [
        ("end_time", "i8"),  # of the last visit; the vehicle is idle after it
        ("end_node", "u4"),
        ("on_board", "i4"),  # seats taken on the street that leads to the first visit
        ("first", "u4"),  # the plan is visits[vehicle, first : last + 1]
        ("last", "u4"),
        ("hops", "i8"),
        ("previous", "i4"),  # in its list of the vehicles whose plans end at the same stop
        ("next", "i4"),
        ("capacity", "i4"),
    ],
    align=True,
)

# The vehicles whose plans end at a stop. They are listed from `first` to `last` by the time of
# that end, until a search finds them idle. From then on they are listed from `idle` by number.
ENDING = np.dtype([("first", "i4"), ("last", "i4"), ("idle", "i4")], align=True)

# A time at which a vehicle could be at a stop without delaying anyone. `room` bounds how long a
# seat stays free from then on. Plans only ever gain riders, so an old bound still holds.
PASS = np.dtype([("time", "i8"), ("vehicle", "u4"), ("room", "i4")], align=True)
GONE = -1  # the `room` of a pass that the vehicle can no longer make
FULL_LATER = UNBOUNDED - 1  # the `room` of a pass that lacks some, but has no bound to note

# A stop's passes before the horizon are in order of time in slots first:end of its row. The others
# fill the row from its far end down to slot `later`, in the order in which they were posted.
BOARD = np.dtype(
    [
        ("horizon", "i8"),
        ("last_full", "i8"),  # the time of the latest pass that has lost some of its `room`
        ("first", "u4"),
        ("end", "u4"),
        ("later", "u4"),
    ],
    align=True,
)

TOTALS = np.dtype(
    [
        ("length", "f8"),
        ("empty_length", "f8"),
        ("rider_hops", "i8"),
        ("idle_ticks", "i8"),
        ("epoch", "i8"),  # from which short times count
        ("crowded", "i8"),  # how many stops `State.crowded` holds
        ("sink", "i8"),  # for a result that the compiler must not optimise away
        ("plans_cramped", "?"),
        ("boards_cramped", "?"),
    ],
    align=True,
)


class Request(NamedTuple):
    now: int
    origin: int
    destination: int
    direct: int
    load: int
    is_large: bool  # too large for some vehicles


class State(NamedTuple):
    fewest_seats: int  # of any vehicle
    path_seed: int
    period_bits: int  # a period is 2**period_bits ticks, about a sixth of a long trip
    paths: Paths
    vehicles: np.ndarray  # VEHICLE
    visits: np.ndarray  # VISIT [vehicle, slot]; the first is the next node, a stop or not
    boards: np.ndarray  # BOARD per stop
    passes: np.ndarray  # PASS [stop, slot], and a last row of scratch space
    last_pass: np.ndarray  # [stop, vehicle]: the period of the latest pass posted, modulo 256
    earliest_end: np.ndarray  # per stop, the `short_time` of the first plan to end there
    endings: np.ndarray  # ENDING per stop
    reached: np.ndarray  # per node; this and the next are scratch space for `walk_paths`
    walk: np.ndarray
    crowded: np.ndarray  # the stops whose boards the current request has nearly filled
    totals: np.ndarray  # one TOTALS record


@polished
def first_after(row: np.ndarray, slot: int, time: int) -> int:
    """From `slot` on, the first of some passes or visits that is later than `time`.

    It is seldom far, so counting the last few slots spares the processor a mispredicted branch.
    """
    while row[np.uint64(slot + STRIDE - 1)]["time"] <= time:
        slot += STRIDE
    found = slot
    for step in range(STRIDE - 1):
        found += row[np.uint64(slot + step)]["time"] <= time
    return found


def idle_state(
    network: Network, start_nodes: np.ndarray, seats: ArrayLike, path_seed: int
) -> State:
    stops, fleet_size = network.stop_count, len(start_nodes)
    if stops * fleet_size > MAX_STOPS_TIMES_VEHICLES:
        raise InputError(
            f"{fleet_size:,} vehicles on {stops:,} stops are past the limit of "
            f"{MAX_STOPS_TIMES_VEHICLES:,} for vehicles times stops. Use fewer of either."
        )
    plan_width, board_width = 47, 35  # a free third must hold what one request adds, and a STRIDE
    capacities = np.minimum(seats, PRIVATE - 1)
    state = State(
        fewest_seats=int(capacities.min()),
        path_seed=path_seed,
        period_bits=max(int(network.ticks_to[0].max()).bit_length() - 3, 0),
        paths=paths_of(network),
        vehicles=np.zeros(fleet_size, dtype=VEHICLE),
        visits=np.zeros((fleet_size, plan_width), dtype=VISIT),
        boards=np.full(stops, np.array((NEVER, -1, STRIDE, STRIDE, board_width), dtype=BOARD)),
        passes=np.zeros((stops + 1, board_width), dtype=PASS),
        last_pass=np.zeros((stops, fleet_size), dtype=np.uint8),
        earliest_end=np.full(stops, FAR, dtype=np.uint32),
        endings=np.full(stops, NOBODY, dtype=ENDING),
        reached=np.zeros(network.node_count, dtype=np.bool_),
        walk=np.zeros(network.node_count + 1, dtype=STEP),
        crowded=np.zeros(3 * stops, dtype=np.uint32),
        totals=np.zeros(1, dtype=TOTALS),
    )
    state.passes["time"][:, STRIDE:] = state.visits["time"][:, 1:] = NEVER
    state.vehicles["capacity"], state.vehicles["previous"] = capacities, IDLE
    _place(state, start_nodes)
    return state


def _place(state: State, start_nodes: np.ndarray) -> None:
    state.vehicles["end_node"] = state.visits["node"][:, 0] = start_nodes
    state.vehicles["end_time"] = state.visits["time"][:, 0] = -1  # idle even at time 0
    state.totals["idle_ticks"] = -len(start_nodes)
    state.earliest_end[start_nodes] = 0
    following, idle = state.vehicles["next"], state.endings["idle"]
    for vehicle in reversed(range(len(start_nodes))):
        following[vehicle], idle[start_nodes[vehicle]] = idle[start_nodes[vehicle]], vehicle


def with_more_room(state: State) -> State:
    """Widen whichever table the kernel found cramped."""
    totals = state.totals[0]
    if totals["plans_cramped"]:
        state = state._replace(visits=_widened(state.visits))
    if totals["boards_cramped"]:
        state = state._replace(passes=_widened_boards(state.boards, state.passes))
    totals["plans_cramped"] = totals["boards_cramped"] = False
    return state


def _widened(table: np.ndarray) -> np.ndarray:
    rows, width = table.shape
    # An odd width keeps the rows from competing for the same cache lines.
    wider = np.zeros((rows, width * 3 // 2 | 1), dtype=table.dtype)
    _whole(wider)[:, :width] = _whole(table)
    return wider


def _widened_boards(boards: np.ndarray, passes: np.ndarray) -> np.ndarray:
    wider, width = _widened(passes), passes.shape[1]
    is_later = np.arange(width) >= boards["later"][:, None]
    np.copyto(_whole(wider)[:-1, -width:], _whole(passes)[:-1], where=is_later)
    boards["later"] += wider.shape[1] - width
    if wider.size > SMALL_BOARDS:
        boards["horizon"][boards["horizon"] == NEVER] = 0
    return wider


def _whole(table: np.ndarray) -> np.ndarray:
    """Records as plain bytes, which numpy copies several times as fast as field by field."""
    return table.view(f"V{table.itemsize}")
