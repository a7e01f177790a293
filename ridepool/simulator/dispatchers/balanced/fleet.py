"""A fleet under the balanced dispatcher."""

import numpy as np

from ridepool.simulator.course import Conditions
from ridepool.simulator.dispatchers.balanced.dispatching import Memory, dispatch
from ridepool.simulator.dispatchers.balanced.displacing import COSTS
from ridepool.simulator.dispatchers.balanced.waiting import nobody_waiting
from ridepool.simulator.insertion.admission import starting_pressure
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.insertion.fleet import InsertionFleet
from ridepool.simulator.streams import RandomStreams


class BalancedFleet(InsertionFleet):
    costs = COSTS

    def __init__(
        self, conditions: Conditions, promises: InsertionDispatcher, streams: RandomStreams
    ) -> None:
        super().__init__(conditions, promises, streams)
        scenario = conditions.scenario
        pressure = starting_pressure(promises, scenario.mean_trip, scenario.network.ticks_per_unit)
        self._memory = Memory(
            pressure, nobody_waiting(conditions.scenario.network.stop_count), np.zeros(1, np.int64)
        )

    def _call_kernel(self, start: int, until: int) -> int:
        return dispatch(self._world, self._scratch, self._memory, start, until)
