"""Turning the measured trips of a run into its figures, in constant memory."""

from fractions import Fraction
from typing import Any

import numpy as np

from ridepool.base.clock import HOUR
from ridepool.base.compiling import inlined, kernel, unsigned
from ridepool.model.network import TICKS_PER_SECOND, Network
from ridepool.simulator.interface import Usage
from ridepool.simulator.kernels.shortest_paths import next_street, prefetch_choice, signposts_of
from ridepool.simulator.kernels.streets import Streets, streets_of
from ridepool.simulator.measuring.lone_rides import LoneRides
from ridepool.simulator.measuring.outcome import OF_WHEELCHAIRS
from ridepool.simulator.measuring.periods import PeriodTally, record_waits
from ridepool.simulator.measuring.riders_met import count_riders_met, riders_met_summary
from ridepool.simulator.measuring.spread import Spread, ratio_stderr, record
from ridepool.simulator.measuring.waits import Waits
from ridepool.simulator.trips import REJECTED, Trips


class Tally:
    """Takes the trips in order of request, in chunks of any length."""

    def __init__(self, network: Network, fleet_size: int, batch_length: Fraction) -> None:
        self._network, self._streets = network, streets_of(network)
        self._longest_street = int(network.ticks.max())
        self._waits, self._rides, self._detours, self._extra_times = (Spread() for _ in range(4))
        self._fleet_size, self._lone_rides = fleet_size, LoneRides(fleet_size)
        # For each batch: the direct time and the service time, the delayed requests and all.
        self._batch_length, self._batches = batch_length, np.zeros((0, 4))
        self._riders_met = np.zeros((network.stop_count, 3), np.int64)
        self._true_waits: Spread | None = None  # without those of appointments
        self._wheelchairs: PeriodTally | None = None  # with one period
        self._early = np.zeros(2)  # ticks, and riders
        self._knows_delays = False
        self._extra_seat_ticks = self._requested_length = 0.0
        self._requests = self._one_hop = self._rejected_ticks = 0

    def add(self, trips: Trips) -> None:
        times, origins, destinations = trips.requests.plain
        missing = (self._requests + len(times) - 1) // self._batch_length + 1 - len(self._batches)
        if missing:
            self._batches = np.concatenate([self._batches, np.zeros((missing, 4))])
        direct = times[:0] if trips.direct is None else trips.direct  # else it is looked up
        one_hop, rejected_ticks = _count(
            self._streets,
            self._longest_street,
            (trips.wanted_times(), origins, destinations, trips.pickups, trips.dropoffs, direct),
            np.zeros(0, bool) if trips.delayed is None else trips.delayed,
            (self._waits.bins, self._rides.bins, self._detours.bins, self._extra_times.bins),
            self._batches,
            self._batch_length.as_integer_ratio(),
            self._requests,
        )
        self._requests += len(times)
        self._one_hop += one_hop
        self._rejected_ticks += rejected_ticks
        if trips.early is not None:
            early = trips.early[(trips.vehicles != REJECTED) & ~np.isnan(trips.early)]
            self._early += [early.sum(), len(early)]
        if trips.is_appointment is not None:
            self._true_waits = self._true_waits or Spread()
            record_waits(self._true_waits.bins, (trips.pickups - times)[trips.have_waited()])
        if trips.requests.wheelchairs is not None:
            own = trips.part(trips.requests.wheelchairs > 0)
            self._wheelchairs = self._wheelchairs or PeriodTally(self._network, 1)
            self._wheelchairs.add(own, 0 * own.vehicles)
        self._knows_delays = trips.delayed is not None
        self._lone_rides.add(trips)
        if trips.riders_met is not None:
            count_riders_met(self._riders_met, origins, trips.riders_met)
        if (seats := trips.requests.seats) is not None:
            self._extra_seat_ticks += float((trips.dropoffs - trips.pickups) @ (seats - 1))
        if self._network.lengths is not None or trips.direct is not None:
            served = trips.vehicles != REJECTED
            self._requested_length += direct_length(
                signposts_of(self._network), self._streets, origins[served], destinations[served]
            )

    def measurements(self, usage: Usage, days: float) -> dict[str, Any]:
        """The fields of `Outcome`, for a usage that covers so many days."""
        unit, served, fleet_size = self._network.ticks_per_unit, self._waits.count, self._fleet_size
        direct, service, delayed, _ = self._batches.sum(axis=0).tolist()
        requested = self._requested_length or direct * (self._network.lengths is None)
        seat_ticks = self._rides.total + self._extra_seat_ticks
        by_littles_law = [ticks / (fleet_size * usage.ticks) for ticks in (service, seat_ticks)]
        scheduled, occupancy = [mean / fleet_size for mean in usage.riders or ()] or by_littles_law
        return {
            "efficiency": _share(direct, service),
            "efficiency_stderr": ratio_stderr(self._batches[:, :2]) if service else None,
            "served_share": _share(served, self._requests),
            "served_length_share": _share(direct, direct + self._rejected_ticks),
            "p_delay": _share(delayed, self._requests) if self._knows_delays else None,
            "p_delay_stderr": ratio_stderr(self._batches[:, 2:]) if self._knows_delays else None,
            "shared_share": _share(served - self._lone_rides.count, served),
            **self._extra_times.tail("extra_time", unit),
            "mean_scheduled": scheduled,
            "mean_occupancy": occupancy,
            **(self._true_waits or self._waits).summary("wait", unit),
            "mean_early_arrival": _share(*(self._early / [unit, 1]).tolist()),
            **(self._of_wheelchairs(self._wheelchairs, days) if self._wheelchairs else {}),
            **self._rides.summary("ride", unit),
            **self._detours.summary("detour", unit),
            **riders_met_summary(self._riders_met),
            "idle_share": usage.idle_share,
            "empty_share": _share(usage.empty_length, usage.length),
            "distance_ratio": _share(usage.length, requested),
            **(self._per_day(fleet_size, usage, days) if self._network.real else {}),
            **({} if usage.rider_hops is None else self._drop_offs(served, usage.rider_hops)),
        }

    def waits(self) -> list[Waits]:
        """Of all riders, and of those in wheelchairs."""
        in_wheelchairs = self._wheelchairs.waits() if self._wheelchairs else [Waits("{}")]
        return [(self._true_waits or self._waits).waits(), *in_wheelchairs]

    @staticmethod
    def _of_wheelchairs(tally: PeriodTally, days: float) -> dict[str, float | None]:
        [service] = tally.service(days)
        return {f"wheelchair_{name}": getattr(service, name) for name in OF_WHEELCHAIRS}

    def _per_day(self, fleet_size: int, usage: Usage, days: float) -> dict[str, float | None]:
        hours = fleet_size * usage.ticks / TICKS_PER_SECOND / HOUR / days
        km = None if self._network.lengths is None else usage.length / 1_000 / days
        return {"vehicle_hours": round(hours, 9), "vehicle_km": km}

    def _drop_offs(self, riders: int, rider_hops: float) -> dict[str, float | None]:
        later_dropoffs = riders - self._one_hop
        later_hops = max(rider_hops - riders, later_dropoffs)
        return {
            "p_dropoff_first": _share(self._one_hop, riders),
            "p_dropoff_later": later_dropoffs / later_hops if later_dropoffs else 1.0,
        }


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@inlined
def _is_one_street(streets: Streets, origin: int, destination: int, ticks: int) -> bool:
    found = False
    for number in range(streets.first[origin], streets.first[origin + 1]):
        street = streets.street[number]
        found |= (street["head"] == destination) & (street["ticks"] == ticks)
    return found


@kernel
def _count(
    streets: Streets,
    longest_street: int,
    trips: tuple[np.ndarray, ...],
    delayed: np.ndarray,
    spreads: tuple[np.ndarray, ...],
    batches: np.ndarray,
    batch_length: tuple[int, int],
    requests_before: int,
) -> tuple[int, int]:
    """Add trips to the spreads and the batches.

    Returns how many rode along just one street, and the direct ticks of those rejected.
    """
    times, origins, destinations, pickups, dropoffs, directs = trips
    waits, rides, detours, extra_times = spreads
    full, step = batch_length  # a fraction
    batch, filled = divmod(requests_before * step, full)
    one_hop = rejected_ticks = 0
    for trip in range(len(times)):
        origin, destination = unsigned(origins[trip]), unsigned(destinations[trip])
        direct = directs[trip] if len(directs) else streets.ticks_to[destination, origin]
        if dropoffs[trip] == REJECTED:
            rejected_ticks += direct
        else:
            ride = dropoffs[trip] - pickups[trip]
            wait, detour = pickups[trip] - times[trip], max(ride - direct, 0)  # traffic may ease
            record(waits, wait)
            record(rides, ride)
            record(detours, detour)
            record(extra_times, wait + detour)
            if ride <= longest_street:
                one_hop += _is_one_street(streets, origin, destination, ride)
            batches[batch, 0] += direct
            batches[batch, 1] += dropoffs[trip] - times[trip]
        batches[batch, 2] += delayed[trip] if len(delayed) else 0
        batches[batch, 3] += 1
        filled += step
        if filled >= full:
            batch, filled = batch + 1, filled - full
    return one_hop, rejected_ticks


# Each step of a path waits for memory, so several paths take their steps in turn.
PATHS_AT_ONCE = 32


def direct_length(
    signposts: np.ndarray, streets: Streets, origins: np.ndarray, destinations: np.ndarray
) -> float:
    """The total length of a fastest path for each trip between two different stops."""
    return _walk(signposts, streets, origins.astype(np.uint32), destinations.astype(np.uint32))


@kernel
def _walk(
    signposts: np.ndarray, streets: Streets, nodes: np.ndarray, destinations: np.ndarray
) -> float:
    """Overwrites both arrays, keeping each group's unfinished paths at its front."""
    length = 0.0
    for first in range(0, len(nodes), PATHS_AT_ONCE):
        end = min(first + PATHS_AT_ONCE, len(nodes))
        while end > first:
            kept = first
            for path in range(first, end):
                stop = destinations[path]
                street = next_street(signposts, streets, nodes[path], stop, 0)
                prefetch_choice(signposts, streets, street["head"], stop)
                length += street["length"]
                nodes[kept], destinations[kept] = street["head"], stop
                kept += street["head"] != stop
            end = kept
    return length
