"""What the parts of a study cost on one reference machine, and how this machine compares.

The reference is a core of an AMD Zen 3. `benchmarks/announced_time.py` checks these seconds.
"""

import statistics
import time
from typing import NamedTuple

import numpy as np

from ridepool.model.scenario import Scenario
from ridepool.simulator.setting import Setting


class DispatcherCost(NamedTuple):
    """A request takes `factor * guess ** power` microseconds.

    The guess is the dispatcher's own, which cannot be refitted because sizings depend on it.
    """

    compiling: float = 0.0
    factor: float = 1.0
    power: float = 1.0


DISPATCHER_COSTS = {
    "no-delay": DispatcherCost(compiling=13, factor=1.05),
    "detour": DispatcherCost(compiling=17, factor=2.0, power=0.5),
    "balanced": DispatcherCost(compiling=25, factor=3.0, power=0.5),
    "lookahead": DispatcherCost(compiling=35, factor=1.2),
}
RUNS_PER_SEARCH = 6

# In seconds, by the stage that they belong to.
START, START_PER_RUN = 3.5, 0.0005  # Snakemake, the networks and the plan
BATCH, RUN = 1.3, 0.003  # simulating, beside the requests
FINISH, FINISH_PER_RUN, ANALYSIS_PER_NETWORK, FIGURE = 6.5, 0.0038, 0.4, 0.8
PROBE = 0.0111


def dispatcher_cost(name: str) -> DispatcherCost:
    return DISPATCHER_COSTS.get(name, DispatcherCost())


def run_seconds(setting: Setting, scenario: Scenario) -> float:
    cost = dispatcher_cost(setting.dispatcher.name)
    millions = setting.course(scenario).requests / 1e6
    guess = setting.expected_seconds(scenario) / millions if millions else 0
    return RUN + millions * cost.factor * guess**cost.power


def slowness() -> float:
    """This machine's time over the reference's, from a tenth of a second of sorting.

    Like a search, sorting branches unforeseeably. It hardly feels a passing load on the machine.
    """
    numbers = np.random.default_rng(0).random(60_000)
    objects = numbers[:30_000].tolist()

    def probe() -> float:
        started = time.thread_time()
        np.sort(numbers, kind="stable")  # the default kind is far quicker on some processors
        sorted(objects)
        return time.thread_time() - started

    return statistics.median(probe() for _ in range(9)) / PROBE
