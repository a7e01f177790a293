"""A fleet under the detour dispatcher."""

from ridepool.simulator.dispatchers.detour.dispatching import COSTS, dispatch
from ridepool.simulator.insertion.fleet import InsertionFleet


class DetourFleet(InsertionFleet):
    costs = COSTS

    def _call_kernel(self, start: int, until: int) -> int:
        return dispatch(self._world, self._scratch, start, until)
