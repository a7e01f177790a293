"""The paper's dispatcher, and the paper's course of a run. Light to import."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ridepool.base.errors import InputError, counted, named
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import LIMITS, Sharing
from ridepool.simulator.course import ERROR_BATCHES, SAMPLES, Conditions, Course, Stretch
from ridepool.simulator.interface import Dispatcher, Fleet, power_of_two
from ridepool.simulator.streams import RandomStreams

RAMP_START = 0.05  # share of the load
LOAD_STEP = 0.05
SETTLING_WINDOW = 100  # model time units
_NO_LIMITS = vars(Sharing())


@dataclass(frozen=True)
class NoDelay(Sharing, Dispatcher):
    name, version, can_reject = "no-delay", 1, False
    summary = "the paper's rule, the earliest drop-off that delays nobody"
    supports = frozenset({"period"})

    @property
    def follows_scaling_law(self) -> bool:
        return not self.values()

    def values(self) -> dict[str, Any]:
        """Only the limits that are set, so that the paper's runs keep their identity."""
        own = vars(self)
        return {name: own[name] for name in LIMITS if own[name] != _NO_LIMITS[name]}

    def largest_size(self, capacity: int | None) -> int | None:
        capacity = super().largest_size(capacity)
        if capacity and capacity < len(self.group_shares):
            raise InputError(
                f"A group of {len(self.group_shares)} fits into no vehicle of "
                f"{counted(capacity, 'seat')}, and the {self.name} dispatcher rejects nobody."
            )
        return capacity

    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        from ridepool.simulator.dispatchers.no_delay.fleet import NoDelayFleet

        return NoDelayFleet(conditions, self, streams)

    def course(self, conditions: Conditions) -> Course:
        (scenario, roster, load, protocol), fleet_size = conditions, conditions.fleet_size
        length = protocol.requests or max(2_000 * fleet_size, 100_000)
        warm_up, block = _warm_up(length, load, protocol.start), conditions.block_length(length)
        if scenario.demand.is_steady and self.exceeds_room(load, roster):
            warm_up, block = warm_up if protocol.time_series else (), 0
        # Long enough to hide Python's overhead, short enough to notice an overload in time.
        chunk = max(length // SAMPLES, 10) if protocol.time_series else max(8_192, 5 * fleet_size)
        window = block // 4
        if not scenario.network.real:
            window = min(window, math.ceil(SETTLING_WINDOW * scenario.rate_at(load, fleet_size)))
        return Course(warm_up, block, chunk, Fraction(max(block // ERROR_BATCHES, 1)), window)

    def sizing_requests(self, conditions: Conditions) -> int:
        """An eighth to a quarter of the paper's length."""
        return max(256 * power_of_two(conditions.fleet_size), 50_000)

    def microseconds_per_request(self, conditions: Conditions) -> float:
        # Larger networks have longer legs to post, and nearly full vehicles refuse more offers.
        fullness = min(conditions.load / conditions.capacity, 1) if conditions.capacity else 0
        return (0.25 + 0.002 * conditions.scenario.network.node_count) * (1 + fullness**2)

    def description(self, scenario: Scenario) -> dict[str, str]:
        return {
            "Dispatch": (
                "Each request gets the earliest arrival that delays nobody else, as in Zech et "
                "al. Nobody is rejected."
            ),
            "Vehicles": "Stops take no time. An idle vehicle stays where its last trip ended.",
            **(self.limits_in_words(list(self.group_shares)) if self.values() else {}),
        }

    def hint(self, scenario: Scenario) -> str:
        better = (
            "The no-delay dispatcher is the paper's, and makes no detour for a rider. To plan a "
            f"service, use {named('dispatcher', 'balanced')}: it needs fewer vehicles, keeps "
            "limits on waits and detours, and is sized sooner."
        )
        return better if scenario.network.real else ""

    def advice(self, measurement: str) -> str:
        return "Idle vehicles stay where trips end; the balanced dispatcher can rebalance them."


def _warm_up(length: int, load: float, start: str) -> tuple[Stretch, ...]:
    """A sudden start sends all vehicles off at once, and they stay bunched for good."""
    if start in ("ramp", "overload"):
        return Stretch(length // 2, load, RAMP_START * load), Stretch(length - length // 2, load)
    steps = math.ceil(load / LOAD_STEP - 1e-9) if start == "steps" else 1
    lower = (step * LOAD_STEP for step in range(1, steps))
    return *(Stretch(round(1000 * max(each, 1)), each) for each in lower), Stretch(length, load)
