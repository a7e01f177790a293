"""Vehicles and their plans as record arrays, and how a plan changes.

A plan is a row of visits, one for each pick-up and drop-off to come. A *gap* is a place for a
new visit: gap `g` lies before visit `g`, and the last gap follows the last visit.
"""

from typing import Any, NamedTuple

import numpy as np

from ridepool.simulator.compiling import inlined
from ridepool.simulator.detour.rules import Rules
from ridepool.simulator.streets import Streets

NEVER = 2**62

VEHICLE = np.dtype(
    [
        ("time", "i8"),  # when it can leave `node`; in the past if it stands there idle
        ("hops", "i8"),
        ("node", "u4"),  # the next node that it reaches, or where it stands
        ("target", "u4"),  # the stop that it drives to, or stands at
        ("visit_count", "i4"),
        ("seats", "i4"),  # taken now
    ],
    align=True,
)
VISIT = np.dtype(
    [
        ("time", "i8"),  # of arrival
        ("deadline", "i8"),
        ("slack", "i8"),  # the longest delay that this and all later visits can take
        ("request", "i8"),
        ("stop", "u4"),
        ("boarding", "i4"),  # seats; negative at a drop-off
        ("seats", "i4"),  # taken afterwards
    ],
    align=True,
)


class Plans(NamedTuple):
    vehicles: np.ndarray  # VEHICLE records
    visits: np.ndarray  # VISIT records, [vehicle, place in its plan]


@inlined
def arrival_after(arrival: int, drive: int, rules: Rules) -> int:
    """When the visit after one at `arrival` begins. Visits at one node share one stop.

    These times obey the triangle inequality: a visit in between never saves time.
    """
    return arrival + (rules.stop_ticks + drive if drive else 0)


@inlined
def insert_visit(plans: Plans, number: int, gap: int, stop: int) -> Any:
    """Make room in a gap of a vehicle's plan, and return the new visit to be filled in."""
    vehicle, plan = plans.vehicles[number], plans.visits[number]
    for place in range(vehicle["visit_count"], gap, -1):
        plan[place] = plan[place - 1]
    vehicle["visit_count"] += 1
    plan[gap]["stop"] = stop
    return plan[gap]


@inlined
def schedule(streets: Streets, rules: Rules, plans: Plans, number: int, now: int) -> None:
    """Work out the times, seats and slack of a plan whose visits have changed."""
    vehicle, plan = plans.vehicles[number], plans.visits[number]
    vehicle["target"] = plan[0]["stop"]
    vehicle["time"] = max(vehicle["time"], now)
    time = vehicle["time"] + streets.ticks_to[vehicle["target"], vehicle["node"]]
    node, seats = vehicle["target"], vehicle["seats"]
    for place in range(vehicle["visit_count"]):
        visit = plan[place]

        time = arrival_after(time, streets.ticks_to[visit["stop"], node], rules)
        seats += visit["boarding"]
        node = visit["stop"]
        visit["time"], visit["seats"] = time, seats
    slack = NEVER
    for place in range(vehicle["visit_count"] - 1, -1, -1):
        slack = min(slack, plan[place]["deadline"] - plan[place]["time"])
        plan[place]["slack"] = slack


@inlined
def add_ride(plans: Plans, offer: Any, booking: Any, request: int) -> None:
    """Put a booking's two visits into the plan that `offer` names."""
    dropoff = insert_visit(plans, offer.vehicle, offer.dropoff_gap, booking["destination"])
    dropoff["deadline"], dropoff["boarding"] = booking["latest_dropoff"], -booking["seats"]
    dropoff["request"] = request
    pickup = insert_visit(plans, offer.vehicle, offer.pickup_gap, booking["origin"])
    pickup["deadline"], pickup["boarding"] = booking["latest_pickup"], booking["seats"]
    pickup["request"] = request
