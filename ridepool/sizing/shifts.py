"""The shifts that cover a schedule in the fewest paid hours."""

import math

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csc_array

from ridepool.base.clock import DAY, Steps, value_at
from ridepool.sizing.answer import Shift

FINEST_STEP = 300  # seconds between the times at which shifts may start, where there is a choice


def covering_shifts(schedule: Steps[int], shortest: float, opens: int) -> tuple[Shift, ...]:
    """Shifts may run past midnight. They are in the order of a day that opens at `opens`."""
    step = math.gcd(DAY, *(time - opens for time, _ in schedule))
    step = min(step, math.gcd(step, FINEST_STEP * math.ceil(shortest / FINEST_STEP)))
    step = max(step, FINEST_STEP) if step % FINEST_STEP else step
    times = range(opens, opens + DAY, step)
    needed = [max(value_at(schedule, at) for at in range(t, t + step, 60)) for t in times]
    # A shift of twice the shortest length or more could be split at no cost.
    fewest = math.ceil(shortest / step)
    lengths = range(fewest, min(2 * fewest - 1, len(times)) + 1)
    start, length = (grid.ravel() for grid in np.meshgrid(range(len(times)), lengths))
    covers = csc_array((np.arange(len(times))[:, np.newaxis] - start) % len(times) < length)
    # Of equally cheap plans, one with few shifts is easier to staff.
    per_shift = 1 / (1 + sum(needed))
    found = milp(
        length + per_shift,
        constraints=LinearConstraint(covers, lb=needed),
        integrality=np.ones(len(start)),
        options={"mip_rel_gap": 0},
    )
    chosen = sorted(zip(start.tolist(), length.tolist(), np.rint(found.x).tolist(), strict=True))
    return tuple(
        Shift(times[first] % DAY, (times[first] + steps * step) % DAY, int(vehicles))
        for first, steps, vehicles in chosen
        if vehicles
    )
