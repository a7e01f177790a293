"""The limits within which a busy fleet still accepts a request.

A fleet that accepts whatever fits fills its plans until every promise binds. New trips then fit
only at the ends of plans, which pools so badly that the plans stay full: a jam. Turning away the
few costliest requests keeps the plans loose enough for all the others.
"""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.promises import Promises

# With this share of its vehicles free, now or lately, a fleet accepts whatever fits.
SPARE_SHARE = 0.2
# A request may cost its rider's direct time, and this share of it in vehicle time. Less would serve
# a few more requests, by turning away long trips in favour of short ones.
DIRECT_SHARE = 0.6
# On top comes an allowance of vehicle time: so many mean trips, and so many usable waits.
MEAN_TRIPS, USABLE_WAITS = 2.0, 0.7
# Waits above this share of the usable wait announce a jam. A fifth more halves the allowance.
CALM_WAIT, JAM_RESPONSE = 0.35, 5.0
# Over so many requests, the recent share of free vehicles and the recent wait fade.
FREE_MEMORY, WAIT_MEMORY = 64, 256

PRESSURE = np.dtype(
    [
        ("usable_wait", "i8"),  # ticks
        ("allowance", "f8"),  # ticks, while the waits are calm and no vehicle is free
        ("standing", "f8"),  # the part of that which is no driving, and counts less in slow traffic
        ("free", "f8"),  # the recent share of vehicles with an empty plan
        ("wait", "f8"),  # the recent planned wait, as a share of the usable one
    ]
)


def starting_pressure(promises: Promises, mean_trip: float, unit: int) -> np.ndarray:
    """One PRESSURE record. The `unit` of the times has so many ticks."""
    spare = promises.spare_time(mean_trip)
    # The rest of the time until the latest arrival is for detours.
    usable_wait = round(min(promises.max_wait, max(promises.arrival_slack, spare / 2)) * unit)
    with_stops = (mean_trip + 2 * promises.stop_time) * unit
    allowance = MEAN_TRIPS * with_stops + USABLE_WAITS * usable_wait
    standing = allowance - MEAN_TRIPS * mean_trip * unit
    return np.array([(usable_wait, allowance, standing, 1, 0)], PRESSURE)


@inlined
def strain_at(pressure: Any, free: float) -> float:
    """At a new request, with this share of the vehicles free. Up to 0, there is none."""
    pressure["free"] += (free - pressure["free"]) / FREE_MEMORY
    strain = 1 - max(free, pressure["free"]) / SPARE_SHARE
    return strain * (1 + JAM_RESPONSE * max(pressure["wait"] - CALM_WAIT, 0))


@inlined
def vehicle_ticks_allowed(pressure: Any, strain: float, direct: int, speed: float) -> float:
    allowance = pressure["allowance"] - (1 - speed) * pressure["standing"]
    return DIRECT_SHARE * direct + allowance / strain


@inlined
def note_wait(pressure: Any, ticks: float) -> None:
    """While the fleet has time to spare, a wait may be far beyond the usable one."""
    share = min(ticks / max(pressure["usable_wait"], 1), 2)
    pressure["wait"] += (share - pressure["wait"]) / WAIT_MEMORY
