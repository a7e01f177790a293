"""How long the runs of a sizing are: shorter than a study's, but no less warm. Light to import.

Fleets are rounded up to a power of two, so that neighbours measure the very same requests.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ridepool.simulator.detour.length import run_length
from ridepool.simulator.setting import Detour, Protocol, Setting

if TYPE_CHECKING:
    from ridepool.scenario import Scenario

# An eighth to a quarter of the paper's length, with the same ramp.
REQUESTS_PER_VEHICLE = 256
LEAST_REQUESTS = 50_000

# Busy vehicles soon forget where they started. Idle ones keep their even spread, which flatters
# the waits, until each has had some trips.
REQUESTS_PER_SPARE_VEHICLE = 32


def with_sizing_length(scenario: Scenario, setting: Setting) -> Setting:
    if scenario.demand.replay is not None:
        return setting
    if not isinstance(setting.dispatcher, Detour):
        requests = max(REQUESTS_PER_VEHICLE * _power_of_two(setting.fleet_size), LEAST_REQUESTS)
        return replace(setting, protocol=Protocol(requests=requests))
    spare = round(setting.fleet_size * (1 - setting.load))
    needed = REQUESTS_PER_SPARE_VEHICLE * _power_of_two(spare)
    warm_up, measured = run_length(scenario, setting)
    if needed <= warm_up:
        return setting
    return replace(setting, protocol=Protocol(requests=max(needed, measured)))


def _power_of_two(at_least: int) -> int:
    return 1 << max(at_least - 1, 0).bit_length()
