"""The dispatcher that adds the least driving within its promises. Light to import."""

from dataclasses import dataclass, replace

from ridepool.base.durations import format_duration
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Conditions
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.interface import Dispatcher, Fleet
from ridepool.simulator.streams import RandomStreams


@dataclass(frozen=True)
class Detour(InsertionDispatcher):
    name, version, can_jam = "detour", 1, True
    summary = "the least added driving, within limits on the wait and the arrival"
    rule = "Each request joins the vehicle to which it adds the least driving."
    for_shorter_waits = (
        "The dispatcher saves driving up to its limits on wait and arrival: tighten them"
    )

    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        from ridepool.simulator.dispatchers.detour.fleet import DetourFleet

        return DetourFleet(conditions, self, streams)

    def stricter(self, scenario: Scenario) -> dict[str, Dispatcher]:
        """It uses up whatever wait is allowed."""
        variants: dict[str, Dispatcher] = {}
        for wait in (self.max_wait / 2, self.max_wait / 4):
            # By default, the slack follows the wait.
            slack = wait if self.arrival_slack == self.max_wait else self.arrival_slack
            phrase = f"a longest wait of {format_duration(wait, real=scenario.network.real)}"
            variants[phrase] = replace(self, max_wait=wait, arrival_slack=slack)
        return variants
