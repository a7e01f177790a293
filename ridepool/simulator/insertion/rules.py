"""The promises and the costs in ticks, as the kernels read them."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.scenario import Scenario
from ridepool.model.traffic import FULL_SPEED, SPEED, clock_time, driving_time
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher


class Costs(NamedTuple):
    """What one tick of each kind costs. Whole numbers keep every comparison exact."""

    driving: int = 0
    vehicle: int = 0  # until its last stop ends
    rider: int = 0  # from the request to the drop-off


class Rules(NamedTuple):
    capacity: int  # of the largest vehicle
    wait_ticks: int  # at most
    stop_ticks: int
    stop_spread: int  # by which slow traffic shortens a stop in driving time, at most
    limits_rides: bool
    rebalance: bool
    measures_delay: bool  # it need not where there is no limit
    path_seed: int
    costs: Costs
    traffic: np.ndarray


def rules_of(
    scenario: Scenario,
    promises: InsertionDispatcher,
    capacity: int | None,
    path_seed: int,
    costs: Costs,
) -> Rules:
    network, slowest = scenario.network, int(scenario.traffic[SPEED].min(initial=FULL_SPEED))
    stop_ticks = round(promises.stop_time * network.ticks_per_unit)
    return Rules(
        capacity=capacity or 2**30,
        wait_ticks=round(promises.max_wait * network.ticks_per_unit),
        stop_ticks=stop_ticks,
        stop_spread=stop_ticks - stop_ticks * slowest // FULL_SPEED,
        limits_rides=promises.ride_limit is not None,
        rebalance=promises.rebalance,
        measures_delay=promises.measure_p_delay and bool(capacity or promises.private_share),
        path_seed=path_seed,
        costs=costs,
        traffic=scenario.traffic,
    )


_clock_time, _driving_time = inlined(clock_time), inlined(driving_time)


@inlined
def on_the_clock(rules: Rules, time: int) -> int:
    return _clock_time(rules.traffic, time)


@inlined
def later(rules: Rules, time: int, ticks: int) -> int:
    """The driving time after so many ticks on the clock, as stops and promises count them."""
    return _driving_time(rules.traffic, on_the_clock(rules, time) + ticks)


@inlined
def shortest_stop(rules: Rules) -> int:
    """In driving time, which passes more slowly in slow traffic."""
    return rules.stop_ticks - rules.stop_spread
