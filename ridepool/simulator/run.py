"""Running a setting, with whichever dispatcher it names."""

from collections.abc import Iterable

import numpy as np

from ridepool.demand.patterns import UniformDemand
from ridepool.networks.network import build_network
from ridepool.scenario import Scenario
from ridepool.simulator.cost import expected_requests
from ridepool.simulator.outcome import Outcome
from ridepool.simulator.setting import Detour, Dispatcher, NoDelay, Protocol, Setting
from ridepool.simulator.trips import Progress, TripSink


def run(
    scenario: Scenario,
    setting: Setting,
    replication: int = 0,
    progress: Progress | None = None,
    on_trips: TripSink | None = None,
) -> Outcome:
    """Simulate one replication. `on_trips` receives each chunk of the measured trips."""
    try:
        return _run(scenario, setting, replication, progress, on_trips)
    except SystemError as error:
        # A Ctrl-C that arrives inside compiled code can surface wrapped like this.
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, KeyboardInterrupt):
            cause = cause.__cause__ or cause.__context__
        raise cause or error from None


def _run(
    scenario: Scenario,
    setting: Setting,
    replication: int,
    progress: Progress | None,
    on_trips: TripSink | None,
) -> Outcome:
    # Imported here, so that a command loads only the kernels that it uses.
    if isinstance(setting.dispatcher, Detour):
        from ridepool.simulator.detour.run import run_detour

        return run_detour(scenario, setting, replication, progress, on_trips)

    if expected_requests(scenario, setting) == 0:
        return Outcome("overloaded")

    from ridepool.simulator.no_delay.run import Run

    return Run(scenario, setting, replication, progress, on_trips).outcome()


def compile_kernels(dispatchers: Iterable[Dispatcher]) -> None:
    """Compile the kernels, or load them from the cache, so that no timed run or worker has to."""
    ends, ones = np.arange(2), np.ones(2)
    network = build_network("warm-up", "ab", ends, ends[::-1], ones, lengths=ones)
    scenario = Scenario(network, UniformDemand(2))
    for name in {dispatcher.name for dispatcher in dispatchers}:
        # Rules of its own, which suit this network and reach every kernel.
        rules = Detour(2, 1.5, 2, rebalance=True) if name == Detour.name else NoDelay()
        run(scenario, Setting(2, 0.5, dispatcher=rules, protocol=Protocol(requests=100)))
