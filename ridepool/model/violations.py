"""Checking routes against the streets, the vehicles, their shifts and the promises.

This works from the routes alone and shares no code with a dispatcher, so it repeats none of
their mistakes.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, value_at
from ridepool.model.bookings import Bookings
from ridepool.model.named_places import depot_nodes
from ridepool.model.promises import BookedPromises, Promises
from ridepool.model.roster import Duty, Roster
from ridepool.model.routes import BREAK, DROPOFF, END, PICKUP, REPOSITION, START, Routes
from ridepool.model.scenario import Scenario
from ridepool.model.sharing import Sharing

Findings = Iterator[tuple[str, np.ndarray]]  # a problem, and the indices of the visits with it


class Violation(NamedTuple):
    problem: str
    vehicle: int
    visit: int  # an index into the visits


def violations(
    scenario: Scenario, roster: Roster, promises: Promises, routes: Routes
) -> list[Violation]:
    """Routes that are not made of whole shifts and whole rides are checked no further."""
    check, vehicles = _Check(scenario, roster, promises, routes), routes.visits["vehicle"]

    def listed(*checks: Findings) -> list[Violation]:
        found = ((problem, at) for each in checks for problem, ats in each for at in ats.tolist())
        return [Violation(problem, int(vehicles[at]), at) for problem, at in found]

    return (
        listed(check.shifts())
        or listed(check.rides())
        or listed(
            *(check.times(), check.streets(), check.seats()),
            *(check.duty(), check.ends(), check.breaks(), check.promises()),
        )
    )


class _Check:
    def __init__(
        self, scenario: Scenario, roster: Roster, promises: Promises, routes: Routes
    ) -> None:
        self._scenario, self._roster, self._promises = scenario, roster, promises
        self._network, self._routes, self._requests = scenario.network, routes, routes.requests
        self._visits = visits = routes.visits
        self._is_booked = isinstance(promises, BookedPromises)
        self._own = scenario.bookings_of(routes.requests) if self._is_booked else Bookings()
        chairs = routes.requests.wheelchairs
        self._wheelchairs = np.zeros(len(routes.requests), int) if chairs is None else chairs
        self._before = np.roll(visits, 1)
        self._shift = np.cumsum(visits["kind"] == START) - 1
        self._starts, self._pickups, self._dropoffs = (
            np.flatnonzero(visits["kind"] == kind) for kind in (START, PICKUP, DROPOFF)
        )
        self._has_drive = np.isin(range(len(visits)), routes.drives["visit"])
        # While the traffic is slow, a tick of driving takes several on the clock.
        speeds = scenario.traffic[-1]
        self._rounding = speeds.max() / speeds.min() if speeds.size else 0

    def shifts(self) -> Findings:
        visits, before = self._visits, self._before
        is_start, changes = visits["kind"] == START, visits["vehicle"] != before["vehicle"]
        is_broken = (is_start != (before["kind"] == END)) | (changes & ~is_start)
        is_broken[:1] |= ~is_start[:1]
        yield "a shift does not run from a start to an end", np.flatnonzero(is_broken)
        yield "a vehicle is out of order", np.flatnonzero(np.diff(visits["vehicle"]) < 0) + 1
        is_unknown = (visits["vehicle"] < 0) | (visits["vehicle"] >= self._roster.fleet_size)
        yield "the roster has no such vehicle", np.flatnonzero(is_unknown)

    def rides(self) -> Findings:
        visits, requests = self._visits, self._requests
        for ats, stops in (
            (self._pickups, requests.origins),
            (self._dropoffs, requests.destinations),
        ):
            riders = visits["request"][ats]
            yield "a rider is served twice", ats[np.bincount(riders)[riders] > 1]
            yield "a rider is served at another stop", ats[visits["node"][ats] != stops[riders]]
        dropoffs = self._partners(self._pickups, self._dropoffs)
        is_left = (dropoffs < self._pickups) | (self._shift[dropoffs] != self._shift[self._pickups])
        yield "a rider is not delivered", self._pickups[is_left]
        early = self._of_earlier_pickups()
        starts = self._starts[self._shift[early]]
        is_later = (starts > 0) & (self._before["vehicle"][starts] == visits["vehicle"][starts])
        is_later |= requests.times[visits["request"][early]] > visits["begin"][starts]
        yield "a rider is not picked up", early[is_later]

    def times(self) -> Findings:
        visits, before = self._visits, self._before
        is_reversed = (visits["arrival"] > visits["begin"]) | (
            visits["begin"] > visits["departure"]
        )
        follows = visits["vehicle"][1:] == before["vehicle"][1:]
        is_reversed[1:] |= follows & (visits["arrival"] < before["departure"])[1:]
        yield "time runs backwards", np.flatnonzero(is_reversed)
        stops = np.concatenate([self._pickups, self._dropoffs])
        is_shared = np.isin(stops + 1, stops) & (
            visits["begin"][stops + 1] == visits["begin"][stops]
        )
        standing = (visits["departure"] - visits["begin"])[stops] + self._rounding + 0.5
        is_short = standing < self._promises.stop_time * self._network.ticks_per_unit
        if isinstance(promises := self._promises, BookedPromises):
            usual, chairs = np.full(len(self._requests), promises.boarding_time), self._wheelchairs
            if promises.wheelchair_time is not None:
                usual[chairs > 0] = promises.wheelchair_time * chairs[chairs > 0]
            boarding = self._own_or("boarding_duration", usual * self._ticks(1))
            alighting = self._own_or("alighting_duration", boarding)
            riders, is_shared = visits["request"][stops], ~self._has_drive[stops + 1]
            needed = np.where(visits["kind"][stops] == PICKUP, boarding[riders], alighting[riders])
            yield "a rider has no time to board", stops[standing < needed]
            is_short = standing + 0.5 < needed + self._ticks(promises.stop_time)
        yield "a stop is cut short", stops[is_short & ~is_shared]

    def streets(self) -> Findings:
        network, visits, drives = self._network, self._visits, self._routes.drives
        (tails, entered), to = self._routes.drive_starts(), drives["visit"]
        known = network.tails * network.node_count + network.heads
        driven = tails * network.node_count + drives["node"]
        street = np.minimum(np.searchsorted(known, driven), len(known) - 1)
        exists = known[street] == driven
        yield "there is no such street", to[~exists]
        taken = self._driven(drives["arrival"]) - self._driven(entered) + bool(self._rounding)
        yield "a street is driven too fast", to[exists & (taken < network.ticks[street])]
        if network.lengths is not None:
            is_other = drives["length"] != network.lengths[street]
            yield "a street has another length", to[exists & is_other]

        # Where and when each drive ends. Without one, a vehicle is where it was.
        nodes, times = self._before["node"].copy(), visits["arrival"].copy()
        is_last = np.diff(to, append=len(visits)) > 0
        nodes[to[is_last]], times[to[is_last]] = drives["node"][is_last], drives["arrival"][is_last]
        is_astray = (nodes != visits["node"]) | (times != visits["arrival"])
        yield "a visit is not reached", np.flatnonzero(is_astray & (visits["kind"] != START))
        later = self._starts[1:]
        later = later[(visits["vehicle"] == self._before["vehicle"])[later]]
        # Without a depot, the ways to a shift and from it are no part of the service.
        later = later[[not self._duties[shift].shift for shift in self._shift[later]]]
        moved = later[visits["node"][later] != nodes[later]]
        # With nothing left to do, a vehicle may set off before the end of its shift.
        free = self._driven(visits["begin"][moved]) - self._driven(visits["begin"][moved - 2])
        needed = network.ticks_to[visits["node"][moved], nodes[moved]] - bool(self._rounding)
        yield "a shift starts out of reach of the last one", moved[free < needed]

    def seats(self) -> Findings:
        visits, people, duties = self._visits, self._requests.seats, self._duties
        assert people is not None
        loads = self._on_board(people)
        yield "the load is miscounted", np.flatnonzero(loads != visits["load"])
        chairs = self._on_board(self._wheelchairs * self._roster.has("wheelchairs"))
        seats = np.array([np.inf if each.seats is None else each.seats for each in duties])[
            self._shift
        ]
        if isinstance(self._promises, Sharing) and self._promises.sizes:
            seats = self._promises.seats_in(self._roster)[visits["vehicle"]]
        places = np.array([each.wheelchairs or 0 for each in duties])
        yield "there are more riders than seats", np.flatnonzero(loads - chairs > seats)
        if (private := self._requests.private) is not None:
            is_shared = self._on_board(np.ones_like(people)) > 1
            yield (
                "a private ride is shared",
                np.flatnonzero(is_shared * self._on_board(1 * private)),
            )
        yield "a wheelchair has no place", np.flatnonzero(chairs > places[self._shift])

    def duty(self) -> Findings:
        """A vehicle may serve its riders after hours, but may take on nothing new."""
        visits = self._visits
        to, entered = self._routes.drives["visit"], self._routes.drive_starts()[1]
        # Who plans ahead may set off before its hours, and halt when the plan changes.
        is_free = (visits["kind"][to] == REPOSITION) & (not self._is_booked)
        ats = np.concatenate([self._pickups, to[is_free]])
        since = np.append(self._requests.times[visits["request"][self._pickups]], entered[is_free])
        until = np.append(visits["begin"][self._pickups], entered[is_free])
        since, until = np.minimum(since, until), np.maximum(since, until) + 1 + self._rounding
        for duties, vehicles in self._vehicles_by_duties().items():
            worked = sum(self._worked(duty, until) - self._worked(duty, since) for duty in duties)
            is_off = np.isin(visits["vehicle"][ats], vehicles) & (worked == 0)
            if not (self._is_booked and duties[0].shift):
                yield "a vehicle works off duty", np.unique(ats[is_off])

    def ends(self) -> Findings:
        """Who plans ahead does all the work of a shift within it."""
        visits, usual = self._visits, getattr(self._promises, "depot", None)
        ends = np.column_stack([self._starts, np.flatnonzero(visits["kind"] == END)])
        for ats, duty in zip(ends, self._duties, strict=True):
            for depot in depot_nodes(self._scenario, duty.depot or usual):
                yield (
                    "a shift starts or ends away from the depot",
                    ats[visits["node"][ats] != depot],
                )
            if duty.shift and self._is_booked:
                since, until = self._seconds(visits["begin"][ats])
                elapsed = (since - duty.shift[0]) % DAY + until - since
                if round(elapsed, 3) > duty.shift[1] - duty.shift[0]:
                    yield "a vehicle is out beyond its shift", ats[1:]

    def breaks(self) -> Findings:
        """A break that falls before a vehicle's work or after it needs no visit."""
        visits, begins = self._visits, self._seconds(self._visits["begin"])
        taken = np.flatnonzero(visits["kind"] == BREAK)
        yield "a break is taken with riders", taken[visits["load"][taken] > 0]
        ends = np.flatnonzero(visits["kind"] == END)
        for first, last, duty in zip(self._starts, ends, self._duties, strict=True):
            own = taken[(first < taken) & (taken < last)]
            if duty.pause is None:
                yield "a break is outside its window", own
                continue
            opens, closes, length = duty.pause
            yield (
                "a break is outside its window",
                own[(begins[own] - opens) % DAY > closes - opens - length],
            )
            rests = visits["departure"][own] - visits["begin"][own]
            yield "a break is cut short", own[rests < self._ticks(length)]
            for day in range(int(begins[first] // DAY) - 2, int(begins[last] // DAY) + 1):
                since, until = opens + day * DAY, closes + day * DAY
                is_due = begins[first] < since + length and until - length < begins[last]
                if is_due and not np.any((since <= begins[own]) & (begins[own] <= until)):
                    yield "a break is missed", np.array([first])

    def promises(self) -> Findings:
        """A booking's own limits replace them, and they are mirrored for an appointment."""
        promises, visits = self._promises, self._visits
        asked, origins, destinations = self._requests.plain
        direct = self._arrival(asked, self._network.ticks_to[destinations, origins]) - asked

        def allowed(factor: float, slack: float) -> np.ndarray:
            return factor * (direct + self._rounding) + self._ticks(slack)

        def exceeds(ats: np.ndarray, limits: np.ndarray, sign: int = 1) -> np.ndarray:
            """Each request's limit counts from its time."""
            riders = visits["request"][ats]
            return ats[sign * (visits["begin"][ats] - asked[riders] - limits[riders]) > 0.5]

        pickups, dropoffs, wait = self._pickups, self._dropoffs, self._ticks(promises.max_wait)
        trip = allowed(promises.arrival_factor, promises.arrival_slack)
        arrival, mirrored = self._own_or("arrive_by", trip), self._own.is_appointment
        mirrored = np.zeros(len(asked), bool) if mirrored is None else mirrored
        first_pickup = np.where(mirrored, arrival - trip, 0)
        last_pickup = self._own_or("latest_pickup", np.where(mirrored, np.inf, wait))
        first_dropoff = self._own_or(
            "earliest_dropoff", np.where(mirrored, arrival - wait, -np.inf)
        )
        yield "a rider is picked up before asking", exceeds(pickups, first_pickup, -1)
        yield "a rider waits too long", exceeds(pickups, last_pickup)
        yield "a rider arrives too early", exceeds(dropoffs, first_dropoff, -1)
        yield "a rider arrives too late", exceeds(dropoffs, arrival)
        boarded, limit = np.full(len(asked), np.inf), promises.ride_limit
        boarded[visits["request"][pickups]] = visits["begin"][pickups]
        ride = self._own_or("max_ride", allowed(*limit) if limit else np.inf)
        yield "a ride is too long", exceeds(dropoffs, boarded - asked + ride)

    @cached_property
    def _duties(self) -> list[Duty]:
        """Of each shift in the routes: that of its vehicle which has begun last."""
        by_vehicle = {at: own for own, ats in self._vehicles_by_duties().items() for at in ats}
        starts = self._visits[self._starts]
        return [
            min(by_vehicle[vehicle], key=lambda duty: (time - (duty.shift or (0,))[0]) % DAY)
            for vehicle, time in zip(starts["vehicle"], self._seconds(starts["begin"]), strict=True)
        ]

    def _vehicles_by_duties(self) -> dict[tuple[Duty, ...], list[int]]:
        found = defaultdict(list)
        for vehicle, own in groupby(self._roster.assignments, lambda each: each.vehicle):
            found[tuple(each.duty for each in own)].append(vehicle)
        return found

    def _on_board(self, amounts: np.ndarray) -> np.ndarray:
        """After each visit, of an amount that each request has."""
        change = np.zeros(len(self._visits), dtype=np.int64)
        for ats, sign in ((self._pickups, 1), (self._dropoffs, -1)):
            change[ats] = sign * amounts[self._visits["request"][ats]]
        early = self._of_earlier_pickups()
        np.subtract.at(change, self._starts[self._shift[early]], change[early])
        return np.cumsum(change)

    def _seconds(self, ticks: np.ndarray) -> np.ndarray:
        """Since the first midnight."""
        return ticks / self._network.ticks_per_unit + round(self._scenario.demand.clock_start)

    def _ticks(self, time: float) -> float:
        return time * self._network.ticks_per_unit

    def _own_or(self, role: str, default: np.ndarray | float) -> np.ndarray:
        """For each request, in ticks."""
        own = self._own.columns.get(role, np.full(len(self._requests), np.nan))
        return np.where(np.isnan(own), default, own * self._network.ticks_per_unit)

    def _partners(self, visits: np.ndarray, others: np.ndarray) -> np.ndarray:
        """For each of these visits, the one among the others that has its request, or -1."""
        by_request = np.full(len(self._requests), -1)
        by_request[self._visits["request"][others]] = others
        return by_request[self._visits["request"][visits]]

    def _of_earlier_pickups(self) -> np.ndarray:
        """The drop-offs whose pick-ups are not in the routes."""
        return self._dropoffs[self._partners(self._dropoffs, self._pickups) < 0]

    def _driven(self, ticks: np.ndarray) -> np.ndarray:
        """The driving at full speed that fits into the time up to these ticks."""
        traffic = self._scenario.traffic
        return _accrued(ticks, traffic[0], traffic[1]) if traffic.size else ticks

    def _arrival(self, leaving: np.ndarray, driving: np.ndarray) -> np.ndarray:
        traffic, driven = self._scenario.traffic, self._driven(leaving) + driving
        return _accrued(driven, traffic[1], traffic[0]) if traffic.size else driven

    def _worked(self, duty: Duty, ticks: np.ndarray) -> np.ndarray:
        """The time on duty, within the hours of service, up to these ticks."""
        day, hours = self._scenario.day, duty.on_duty
        opens, length = (day.opens, day.length) if day else (0, DAY)
        times = sorted({0, DAY, opens, (opens + length) % DAY, *(time for time, _ in hours)})
        is_on = [value_at(hours, at) and (at - opens) % DAY < length for at in times[:-1]]
        edges = np.rint(np.multiply(times, self._network.ticks_per_unit))
        return _accrued(ticks, edges, np.cumsum([0, *(np.diff(edges) * is_on)]))


def _accrued(ticks: np.ndarray, edges: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """An amount that reaches these totals at these edges of every day, and is linear between."""
    days, rest = np.divmod(ticks, edges[-1])
    return days * totals[-1] + np.interp(rest, edges, totals)
