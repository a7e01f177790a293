"""Vehicles and their plans as record arrays, and how a plan changes.

A plan is a row of visits, one for each pick-up and drop-off to come. A *gap* is a place for a
new visit: gap `g` lies before visit `g`, and the last gap follows the last visit.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.bookings import PRIVATE
from ridepool.simulator.insertion.rules import Rules, later
from ridepool.simulator.kernels.room import most_beside
from ridepool.simulator.kernels.streets import Streets
from ridepool.simulator.marks import NEVER
from ridepool.simulator.trips import REJECTED

OFF_DUTY = -1  # in place of a capacity, which then not even a rider without a seat fits into
VEHICLE = np.dtype(
    [
        ("time", "i8"),  # when it can leave `node`; in the past if it stands there idle
        ("hops", "i8"),
        ("node", "u4"),  # the next node that it reaches, or where it stands
        ("target", "u4"),  # the stop that it drives to, or stands at
        ("visit_count", "i4"),
        ("seats", "i2"),  # taken now
        ("capacity", "i2"),  # or OFF_DUTY
    ],
    align=True,
)
VISIT = np.dtype(
    [
        ("time", "i8"),  # of arrival
        ("latest", "i8"),  # the latest arrival that keeps this promise and all later ones
        ("booking", "u4"),  # an index into the bookings
        ("stop", "u4"),
        ("delay_cost", "i4"),  # of one tick of delay to this visit and all later ones
        ("boarding", "i2"),  # seats; negative at a drop-off
        ("seats", "i2"),  # taken afterwards
    ],
    align=True,
)


class Plans(NamedTuple):
    vehicles: np.ndarray  # VEHICLE records
    visits: np.ndarray  # VISIT records, [vehicle, place in its plan]


class Insertion(NamedTuple):
    cost: int
    vehicle: int
    pickup_gap: int
    dropoff_gap: int


@inlined
def no_offer(cost: int) -> Insertion:
    """What a search starts from: only a cheaper offer replaces it."""
    return Insertion(cost, REJECTED, 0, 0)


@inlined
def stands(vehicle: Any) -> bool:
    """Whether it has nowhere to go from its node."""
    return (vehicle["visit_count"] == 0) & (vehicle["node"] == vehicle["target"])


@inlined
def most_taken(vehicle: Any, booking: Any) -> int:
    """The most seats that others may take during its ride. Who needs no seat meets no limit."""
    seats, capacity = booking["seats"], vehicle["capacity"]
    return most_beside(seats, capacity, PRIVATE) if seats or capacity == OFF_DUTY else NEVER


@inlined
def arrival_after(arrival: int, drive: int, rules: Rules) -> int:
    """When the visit after one at `arrival` begins. Visits at one node share one stop.

    These times obey the triangle inequality: a visit in between never saves time.
    """
    return arrival + (rules.stop_ticks + drive if drive else 0)


@inlined
def least_delay_to(planned: int, arrival: int, rules: Rules, is_new_stop: bool) -> int:
    """Of a visit at `planned`, by a new one before it at `arrival`, however short the way on."""
    return max(arrival - planned, 0) + rules.stop_ticks * is_new_stop


@inlined
def arrival_in_traffic(arrival: int, drive: int, rules: Rules) -> int:
    """`arrival_after` at any speed: a stop does not take longer when the traffic is slow."""
    return later(rules, arrival, rules.stop_ticks) + drive if drive else arrival


@inlined
def dropoff_place(plan: np.ndarray, pickup_place: int) -> int:
    place = pickup_place + 1
    while plan[place]["booking"] != plan[pickup_place]["booking"]:
        place += 1
    return place


@inlined
def insert_visit(
    plans: Plans, number: int, gap: int, booking: int, stop: int, boarding: int
) -> None:
    """Put a visit into a gap of a vehicle's plan, which then needs timing again."""
    vehicle, plan = plans.vehicles[number], plans.visits[number]
    for place in range(vehicle["visit_count"], gap, -1):
        plan[place] = plan[place - 1]
    vehicle["visit_count"] += 1
    plan[gap]["booking"], plan[gap]["stop"], plan[gap]["boarding"] = booking, stop, boarding


@inlined
def time_plan(
    streets: Streets, rules: Rules, vehicle: Any, plan: np.ndarray, bookings: np.ndarray
) -> None:
    """Work out the times and seats of a plan forwards, and then its latest times backwards."""
    vehicle["target"] = plan[0]["stop"]
    time = vehicle["time"] + streets.ticks_to[vehicle["target"], vehicle["node"]]
    node, seats = vehicle["target"], vehicle["seats"]
    for place in range(vehicle["visit_count"]):
        visit = plan[place]
        time = arrival_in_traffic(time, streets.ticks_to[visit["stop"], node], rules)
        node, seats = visit["stop"], seats + visit["boarding"]
        visit["time"], visit["seats"] = time, seats
    slack, delay_cost = NEVER, rules.costs.vehicle
    for place in range(vehicle["visit_count"] - 1, -1, -1):
        visit = plan[place]
        booking = bookings[visit["booking"]]
        boards = visit["boarding"] > 0
        promise = booking["latest_pickup"] if boards else booking["latest_dropoff"]
        slack = min(slack, promise - visit["time"])
        delay_cost += 0 if boards else rules.costs.rider
        visit["latest"], visit["delay_cost"] = visit["time"] + slack, delay_cost
