"""The service in each period of a day, in constant memory."""

import numpy as np

from ridepool.base.compiling import kernel
from ridepool.model.network import TICKS_PER_SECOND, Network
from ridepool.simulator.measuring.outcome import Period
from ridepool.simulator.measuring.spread import Spread, record
from ridepool.simulator.measuring.waits import Waits
from ridepool.simulator.trips import REJECTED, Trips


class PeriodTally:
    """A request counts for the period in which it was made."""

    def __init__(self, network: Network, period_count: int) -> None:
        self._network = network
        self._waits = [Spread() for _ in range(period_count)]
        self._sums = np.zeros((5, period_count))

    def add(self, trips: Trips, periods: np.ndarray) -> None:
        times, served = trips.requests.times, trips.vehicles != REJECTED
        direct = trips.direct_ticks(self._network)
        service, waited = trips.dropoffs - trips.wanted_times(), trips.have_waited()
        amounts = (None, served, direct, direct * served, service * served)
        self._sums += [np.bincount(periods, each, len(self._waits)) for each in amounts]
        for period in np.unique(periods[waited]):
            record_waits(
                self._waits[period].bins, (trips.pickups - times)[waited & (periods == period)]
            )

    def waits(self) -> list[Waits]:
        return [spread.waits() for spread in self._waits]

    def service(self, days: float) -> list[Period]:
        """For a mean day. The fields that describe no requests are left at 0."""
        periods = []
        for waits, sums in zip(self._waits, self._sums.T.tolist(), strict=True):
            requests, served, requested_ticks, direct_ticks, service_ticks = sums
            summary = waits.summary("wait", TICKS_PER_SECOND)
            period = Period(
                requests=requests / days,
                served_share=served / requests if requests else None,
                served_length_share=direct_ticks / requested_ticks if requests else None,
                efficiency=direct_ticks / service_ticks if service_ticks else None,
                mean_wait=summary.get("mean_wait"),
                p95_wait=summary.get("p95_wait"),
            )
            periods.append(period)
        return periods


@kernel
def record_waits(bins: np.ndarray, durations: np.ndarray) -> None:
    for ticks in durations:
        record(bins, ticks)
