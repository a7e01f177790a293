"""Whole runs for the tests of the dispatchers that insert requests."""

import numpy as np

from ridepool.model.violations import violations
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting

EVERY_OPTION = Detour(240, 1.5, 300, stop_time=20, rebalance=True, group_shares=(70, 20, 10))
BUSY = Setting(12, 0.9, 4, EVERY_OPTION, Protocol(requests=6_000))


def checked_run(scenario, setting, on_trips=None):
    """The outcome, and the routes, which have no violation."""
    kept = []
    outcome = run(scenario, setting, 0, None, on_trips, lambda routes, _: kept.append(routes))
    assert violations(scenario, setting.roster, setting.dispatcher, *kept) == []
    return outcome, *kept


def run_with_trips(scenario, setting):
    """The outcome, and the columns time, origin, destination, seats, vehicle, pick-up, drop-off."""
    chunks = []
    outcome, _ = checked_run(scenario, setting, chunks.append)
    rows = [[*c.requests.plain, c.requests.seats, *c[1:4]] for c in chunks]
    return outcome, np.concatenate(rows, axis=1)
