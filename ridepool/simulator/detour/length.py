"""How many requests a run of the detour dispatcher lasts. Light to import."""

import math
from typing import TYPE_CHECKING

from ridepool.simulator.setting import MAX_REQUESTS, Detour, Setting

if TYPE_CHECKING:
    from ridepool.scenario import Scenario

WARM_UP_TURNOVERS, LEAST_WARM_UP = 10, 5_000
MEASURED_TURNOVERS, LEAST_MEASURED = 20, 20_000
LONGEST_WAIT_IN_MEAN_TRIPS = 5


def run_length(scenario: "Scenario", setting: Setting) -> tuple[int, int]:
    """The number of requests in the warm-up, and the number measured after it.

    The default counts in turnovers, the longest wait plus a mean trip: about the time after
    which the fleet has all new riders. At one request rate it is the same for every fleet.
    """
    assert isinstance(setting.dispatcher, Detour)
    if scenario.demand.replay is not None:
        return 0, len(scenario.demand.replay.times)
    if setting.protocol.requests is not None:
        return setting.protocol.requests, setting.protocol.requests
    wait = min(setting.dispatcher.max_wait / scenario.mean_trip, LONGEST_WAIT_IN_MEAN_TRIPS)
    per_turnover = setting.load * setting.fleet_size * (1 + wait)
    return (
        max(_thousands(WARM_UP_TURNOVERS * per_turnover), LEAST_WARM_UP),
        max(_thousands(MEASURED_TURNOVERS * per_turnover), LEAST_MEASURED),
    )


def _thousands(requests: float) -> int:
    # Rounding first hides the last digits of the load, which do differ between fleets.
    return min(1_000 * math.ceil(round(requests / 1_000, 4)), MAX_REQUESTS)
