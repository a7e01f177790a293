"""About how long a run takes, for balancing batches and for showing the time left."""

from ridepool.scenario import Scenario
from ridepool.simulator.setting import Detour, Setting


def expected_seconds(scenario: Scenario, setting: Setting) -> float:
    """A rough guess for one core of a recent server."""
    if setting.capacity is not None and setting.load >= setting.capacity:
        return 0.0
    requests = 2 * setting.protocol.block_length(setting.fleet_size)
    return requests * (10e-6 if isinstance(setting.dispatcher, Detour) else 0.4e-6)
