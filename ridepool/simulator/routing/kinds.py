"""The kinds of vehicle that a search can choose from: their room, hours, breaks and prices."""

from collections.abc import Sequence

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.network import TICKS_PER_HOUR
from ridepool.simulator.routing.day_shifts import DayShift, Rest
from ridepool.simulator.routing.places import MILLIMETRES

# A load is one number: its seats, plus this for each wheelchair place.
WHEELCHAIR = 2**20
_UNLIMITED = WHEELCHAIR // 4
_BORROWED = -(2**31) | WHEELCHAIR // 2  # a difference has one of these bits if a part is negative
PRICE_STEPS = 100_000  # of the highest price. Whole numbers keep every comparison exact
VEHICLE_COST = 2**42  # without prices: more than all the driving of any day
KIND = np.dtype(
    [
        ("price", "i8"),  # of using one at all
        ("way_price", "i8"),  # for each millimetre, or else for each tick of driving
        ("tick_price", "i8"),  # from leaving the depot to being back
        *((name, "i4") for name in ("capacity", "count", "since", "until")),
        *((name, "i4") for name in ("start", "end")),  # places
        *((f"break_{name}", "i4") for name in Rest._fields),
    ],
    align=True,
)


def kinds_of(shifts: Sequence[DayShift]) -> np.ndarray:
    """One vehicle of each, still without prices, and with its depot's node for both places."""

    def record(shift: DayShift) -> tuple[int, ...]:
        seats = _UNLIMITED if shift.duty.seats is None else shift.duty.seats
        room = seats + WHEELCHAIR * (shift.duty.wheelchairs or 0)
        return 0, 0, 0, room, 1, shift.since, shift.until, shift.depot, shift.depot, *shift.rest

    return np.array(list(map(record, shifts)), KIND)


def set_prices(kinds: np.ndarray, shifts: Sequence[DayShift]) -> None:
    """A shift is paid in full. Of equal costs, it prefers fewer vehicles and less driving."""
    prices = np.array([[at.duty.cost_per_km or 0, at.duty.cost_per_hour or 0] for at in shifts])
    if not prices.any():
        kinds["price"], kinds["way_price"] = VEHICLE_COST, 1
        return
    prices = prices / [1_000 * MILLIMETRES, TICKS_PER_HOUR]
    way, tick = np.rint(PRICE_STEPS * prices / prices.max()).astype(np.int64).T
    paid = np.array([shift.ends - shift.since if shift.duty.shift else 0 for shift in shifts])
    kinds["price"], kinds["tick_price"] = PRICE_STEPS + tick * paid, tick * (paid == 0)
    kinds["way_price"] = np.maximum(way, 1)


def people_in(loads: np.ndarray) -> np.ndarray:
    return loads % WHEELCHAIR + loads // WHEELCHAIR


@inlined
def exceeds(load: int, capacity: int) -> bool:
    """In seats or in wheelchair places."""
    return (capacity - load) & _BORROWED != 0
