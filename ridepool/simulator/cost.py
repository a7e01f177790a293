"""About how long a run takes, for balancing batches and for showing the time left."""

from ridepool.scenario import Scenario
from ridepool.simulator.detour.length import run_length
from ridepool.simulator.setting import Detour, Setting


def expected_requests(scenario: Scenario, setting: Setting) -> int:
    """The requests of a run that settles in its first block."""
    if isinstance(setting.dispatcher, Detour):
        return sum(run_length(scenario, setting))
    if scenario.demand.replay is not None:
        return len(scenario.demand.replay.times)
    if setting.beyond_seats and not setting.protocol.time_series:
        return 0
    return 2 * setting.protocol.block_length(setting.fleet_size)


def expected_seconds(scenario: Scenario, setting: Setting) -> float:
    """A rough guess for one core of a recent server."""
    if isinstance(setting.dispatcher, Detour):
        microseconds = 2 + 0.1 * setting.fleet_size
    else:
        # Larger networks have longer legs to post, and nearly full vehicles refuse more offers.
        fullness = min(setting.load / setting.capacity, 1) if setting.capacity else 0
        microseconds = (0.25 + 0.002 * scenario.network.node_count) * (1 + fullness**2)
    return expected_requests(scenario, setting) * microseconds / 1e6
