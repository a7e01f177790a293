"""The dispatcher that weighs the vehicles' time against the riders'. Light to import."""

from dataclasses import dataclass

from ridepool.simulator.course import Conditions
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.interface import Fleet
from ridepool.simulator.streams import RandomStreams


@dataclass(frozen=True)
class Balanced(InsertionDispatcher):
    name, version = "balanced", 1
    summary = "the least time for vehicles and riders together, within the same limits"
    rule = (
        "Each request joins the vehicle where it costs the least time for the vehicle and all its "
        "riders, and waiting riders change vehicles where that saves time. When nearly all "
        "vehicles are busy, the costliest requests are rejected, to keep the fleet out of a jam."
    )

    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        from ridepool.simulator.dispatchers.balanced.fleet import BalancedFleet

        return BalancedFleet(conditions, self, streams)

    def microseconds_per_request(self, conditions: Conditions) -> float:
        return 2 * super().microseconds_per_request(conditions)
