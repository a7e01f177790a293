"""Simulating one run, or many on all cores."""

from collections.abc import Callable, Iterable

import numpy as np

from ridepool.base.clock import HOUR
from ridepool.base.compiling import compiling_alone
from ridepool.base.errors import plain_interrupts
from ridepool.base.threads import on_threads
from ridepool.model.daily import DailyDemand
from ridepool.model.demand import UniformDemand
from ridepool.model.network import build_network
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.registry import dispatcher_named
from ridepool.simulator.kinds.base import RouteSink
from ridepool.simulator.kinds.days import DayRun
from ridepool.simulator.kinds.replay import ReplayRun
from ridepool.simulator.kinds.steady import SteadyRun
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.measuring.periods import record_waits
from ridepool.simulator.measuring.spread import Spread
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import OnProgress, TripSink


def run(
    scenario: Scenario,
    setting: Setting,
    replication: int = 0,
    progress: OnProgress | None = None,
    on_trips: TripSink | None = None,
    on_routes: RouteSink | None = None,
) -> Outcome:
    """Simulate one replication. `on_trips` receives each chunk of the measured trips."""
    if not setting.course(scenario).requests:
        return Outcome("overloaded")
    kind = DayRun if scenario.day else SteadyRun if scenario.demand.is_steady else ReplayRun
    with plain_interrupts():
        return kind(scenario, setting, replication, progress, on_trips, on_routes).outcome()


def run_all(
    runs: Iterable[tuple[Scenario, Setting, int]], cores: int, keep: Callable[..., None]
) -> None:
    """Calls `keep` with each run and its outcome.

    Users' rules hold the GIL and may hang, so they run in this thread, which Ctrl-C reaches.
    """
    runs = list(runs)
    for each in (each for each in runs if each[1].dispatcher.runs_in_python):
        keep(*each, run(*each))
    compiled = [each for each in runs if not each[1].dispatcher.runs_in_python]
    on_threads(run, compiled, cores, lambda each, outcome: keep(*each, outcome))


def compile_kernels(dispatchers: Iterable[str]) -> None:
    """Compile the kernels, or load them from the cache, so that no timed run has to."""
    ends, ones = np.arange(2), np.ones(2)
    steady, slots = UniformDemand(2), np.array([0, HOUR])
    day = DailyDemand("day", steady, 0, HOUR, HOUR, slots, np.ones((1, 1)))
    with compiling_alone():
        record_waits(Spread().bins, np.zeros(1, np.int64))
        for kind in map(dispatcher_named, set(dispatchers)):
            streets = ends, ends[::-1], 60 * ones
            network = build_network("warm-up", "ab", *streets, lengths=ones, real=kind.plans_days)
            scenario = Scenario(network, day if kind.plans_days else steady)
            # With every switch on, a run reaches every kernel.
            switches = [name for name, each in kind.options().items() if each.default is False]
            dispatcher = kind.on(scenario, dict.fromkeys(switches, True) | {"booked_ahead": 0.5})
            run(scenario, Setting(2, 0.5, None, dispatcher, Protocol(requests=100)))
