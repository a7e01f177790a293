"""Demand from trips between areas: single stops, or zones of several."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.model.bookings import Bookings
from ridepool.model.demand import Demand, Replayed, pick
from ridepool.model.requests import Requests


@dataclass(frozen=True, eq=False)
class FlowDemand(Demand):
    """Flows between areas, each spread evenly over its pairs of distinct stops.

    The stops of area `a` are `stops[first_stop[a]:first_stop[a + 1]]`, and areas may overlap.
    The pairs are never listed: two large zones have millions.
    """

    name: str
    stop_count: int
    first_stop: np.ndarray
    stops: np.ndarray
    origins: np.ndarray  # the area that each flow leaves
    destinations: np.ndarray  # the area that it enters, in ascending order
    pair_weights: np.ndarray  # its trips, over its number of pairs of distinct stops
    own_rate: float | None
    bookings: Bookings | None = field(default=None, kw_only=True)
    # For each booking, the number of its flow plus the share of that flow's trips before it.
    places_in_flows: np.ndarray | None = field(default=None, kw_only=True)

    @cached_property
    def digest(self) -> str:
        flows = (self.origins, self.destinations, self.pair_weights)
        return digest_of("flows", self.first_stop, self.stops, *flows, vars(self).get("requests"))

    @property
    def rate(self) -> float | None:
        return self.own_rate

    def draw(self, generator: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        origins, destinations = self._drawn(generator, count, with_rows=False)
        return origins, destinations

    def requests_at(self, times: np.ndarray, generator: np.random.Generator) -> Requests:
        origins, destinations, *rows = self._drawn(generator, len(times), self.bookings is not None)
        return Requests(times, origins, destinations, None, *rows)

    def _drawn(self, generator: np.random.Generator, count: int, with_rows: bool) -> np.ndarray:
        # A trip from a stop to itself, at most every second one, is drawn again. No round draws
        # more than are missing, so the sequence is the same however it is split.
        trips = np.empty((2 + with_rows, 0), dtype=np.int64)
        while trips.shape[1] < count:
            uniforms = generator.random((count - trips.shape[1], 3)).T
            flows = pick(self._running_trips, uniforms[0])
            areas = np.stack([self.origins[flows], self.destinations[flows]])
            within = (uniforms[1:] * self._sizes[areas]).astype(np.int64)
            drawn = self.stops[self.first_stop[areas] + within]
            if with_rows:
                drawn = np.vstack([drawn, self._rows_of(flows, uniforms[0])])
            trips = np.concatenate([trips, drawn[:, drawn[0] != drawn[1]]], axis=1)
        return np.ascontiguousarray(trips)

    def _rows_of(self, flows: np.ndarray, uniforms: np.ndarray) -> np.ndarray:
        """By what is left of the numbers that chose the flows, since another would move the run."""
        assert self.places_in_flows is not None
        running = self._running_trips
        before = np.where(flows > 0, running[flows - 1], 0)
        share = (uniforms * running[-1] - before) / (running[flows] - before)
        places = np.minimum(flows + share, np.nextafter(flows + 1, 0))
        return np.searchsorted(self.places_in_flows, places, "right") - 1

    def booking_shares(self) -> np.ndarray:
        places = self.places_in_flows
        assert places is not None
        trips = self.pair_weights * distinct_pairs(
            self.first_stop, self.stops, self.origins, self.destinations
        )
        return np.diff(places, append=len(trips)) * trips[places.astype(np.int64)] / trips.sum()

    def stops_in(self, areas: np.ndarray, generator: np.random.Generator) -> np.ndarray:
        """For rows of origin and destination areas, two different stops in them."""
        stops = np.zeros(areas.shape, dtype=np.int64)
        while (same := stops[0] == stops[1]).any():
            within = generator.integers(self._sizes[areas[:, same]])
            stops[:, same] = self.stops[self.first_stop[areas[:, same]] + within]
        return stops

    def shares_to(self, destination: int) -> np.ndarray:
        return self._weights_to(destination) / self._total

    def _weights_to(self, destination: int) -> np.ndarray:
        from_area = np.zeros(len(self._sizes))
        for area in self._area_of_entry[self.stops == destination]:
            flows = slice(*self._first_flow[area : area + 2])
            from_area[self.origins[flows]] += self.pair_weights[flows]
        weights = np.bincount(self.stops, from_area[self._area_of_entry], self.stop_count)
        weights[destination] = 0
        return weights

    @cached_property
    def _first_flow(self) -> np.ndarray:
        areas = np.arange(len(self.first_stop), dtype=self.destinations.dtype)
        return np.searchsorted(self.destinations, areas)

    @cached_property
    def _total(self) -> float:
        pairs = distinct_pairs(self.first_stop, self.stops, self.origins, self.destinations)
        return float(self.pair_weights @ pairs)

    @cached_property
    def _sizes(self) -> np.ndarray:
        return np.diff(self.first_stop)

    @cached_property
    def _area_of_entry(self) -> np.ndarray:
        return np.repeat(np.arange(len(self._sizes)), self._sizes)

    @cached_property
    def _running_trips(self) -> np.ndarray:
        pairs = self._sizes[self.origins] * self._sizes[self.destinations]
        return np.cumsum(self.pair_weights * pairs)


@dataclass(frozen=True, eq=False)
class ReplayedFlows(Replayed, FlowDemand):
    requests: np.ndarray
    opens: float = 0

    @property
    def clock_start(self) -> float:
        return self.opens


def distinct_pairs(
    first_stop: np.ndarray, stops: np.ndarray, origins: np.ndarray, destinations: np.ndarray
) -> np.ndarray:
    """For each two areas, the number of ways to go from a stop in one to another in the other."""
    from scipy.sparse import csr_array

    members = csr_array((np.ones(len(stops), dtype=np.int64), stops, first_stop))
    sizes = np.diff(first_stop)
    pairs = sizes[origins]
    pairs *= sizes[destinations]
    shared = members @ members.T
    if shared.nnz == len(sizes):  # no areas overlap, which spares a look-up for each flow
        within = origins == destinations
        pairs[within] -= sizes[origins[within]]
        return pairs
    return pairs - shared[origins, destinations]
