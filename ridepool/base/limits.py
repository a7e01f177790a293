"""The values that describe a fleet and a run, with their limits."""

import os

from ridepool.base.values import Capacity, Choice, Number, Whole

FLEET_SIZE = Whole(1, 100_000)
CAPACITY = Capacity(1, 100_000)
LOAD = Number(highest=1_000)
RATE = Number()
START = Choice(("ramp", "sudden", "steps"))
ARRIVALS = Choice(("regular", "exponential"))  # of vehicles at a node, in queueing theory
REQUESTS = Whole(100, 1_000_000_000)
REPLICATIONS = Whole(1, 10_000)
SEED = Whole(0, 2**63 - 1)


def usable_cores(cores: object = None) -> int:
    """As many as asked for, or else all that this process may use: a cluster job gets a few."""
    if cores is not None:
        return Whole(1, 4_096).parse("cores", cores)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
