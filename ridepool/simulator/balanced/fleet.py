"""A fleet under the balanced dispatcher."""

import numpy as np

from ridepool.simulator.balanced.admission import starting_pressure
from ridepool.simulator.balanced.dispatching import Memory, dispatch
from ridepool.simulator.balanced.displacing import NEIGHBOUR, TRIES
from ridepool.simulator.course import Conditions
from ridepool.simulator.detour.fleet import DetourFleet
from ridepool.simulator.detour.promises import Promises
from ridepool.simulator.detour.rules import Costs
from ridepool.simulator.streams import RandomStreams


class BalancedFleet(DetourFleet):
    # A rider's time is worth saving for the fleet's sake too: it is the slack for later detours.
    costs = Costs(vehicle=5, rider=4)

    def __init__(self, conditions: Conditions, promises: Promises, streams: RandomStreams) -> None:
        super().__init__(conditions, promises, streams)
        pressure = starting_pressure(conditions.scenario, promises)
        self._memory = Memory(pressure, np.zeros(TRIES, NEIGHBOUR), np.zeros(1, np.int64))

    def _call_kernel(self, start: int, until: int) -> int:
        return dispatch(self._world, self._scratch, self._memory, start, until)
