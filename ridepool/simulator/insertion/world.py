"""All that the kernels work on."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.bounds import CostBounds
from ridepool.simulator.insertion.logbook import Logbook
from ridepool.simulator.insertion.plans import Plans
from ridepool.simulator.insertion.rules import Rules
from ridepool.simulator.insertion.zones import Zones
from ridepool.simulator.kernels.streets import Streets

# Totals over all vehicles. A street or a stop counts in full as soon as it begins.
ODOMETER = np.dtype([("busy_ticks", "i8"), ("length", "f8"), ("empty_length", "f8")], align=True)
# What holds since the latest mark.
PRESENT = np.dtype(
    [
        ("on_duty", "i8"),
        ("searched", "i8"),  # no vehicle from this number on is on duty
        ("speed", "f8"),
        ("next_mark", "i8"),
    ],
    align=True,
)


class World(NamedTuple):
    streets: Streets
    signposts: np.ndarray  # see `signposts_of`
    rules: Rules
    plans: Plans
    bounds: CostBounds
    due: np.ndarray  # per vehicle: when it next needs moving; NEVER while it stands
    listed: np.ndarray  # room for numbers of vehicles
    zones: Zones
    odometer: np.ndarray  # one ODOMETER record
    present: np.ndarray  # one PRESENT record
    marks: np.ndarray  # MARK records
    is_on: np.ndarray  # [a mark's step, vehicle]. Empty if those with the lowest numbers are
    capacities: np.ndarray  # of each vehicle
    homes: np.ndarray  # the stop at which each vehicle comes on duty
    bookings: np.ndarray  # BOOKING records, which include all that Python has not collected
    first_request: int  # the number of the first of them
    logbook: Logbook
    meters: np.ndarray  # a METER record for each vehicle; none for a steady demand


@inlined
def note_change(world: World, number: int) -> None:
    """After a vehicle has got another plan or target. The fleet must move before a search."""
    world.due[number], world.bounds.expiry[number] = 0, -1
