"""From the vehicles that each period needs to a roster, for a dispatcher that keeps to shifts."""

import math
from typing import NamedTuple

import numpy as np

from ridepool.base.clock import DAY, clock_text
from ridepool.model.named_places import depot_nodes
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.roster import Break, Duty, Roster, in_turns
from ridepool.model.traffic import FULL_SPEED, SPEED
from ridepool.model.travel_times import ticks_to_node
from ridepool.sizing.answer import RosterRow
from ridepool.sizing.question import Question
from ridepool.sizing.shifts import ShiftPrices, cover

STEP = 900  # seconds between the times at which shifts and breaks may start
LEEWAY = 1_800  # by which a break may begin before its planned time, or after it
CLOSED_PRICE = 1.5  # of a paid step in which no rider could be served, where others cost 1
VEHICLE_PRICE = 4  # paid steps that it is worth to need a vehicle less
SAMPLE, FAR = 1_000, 98  # trips that show the ways from and to the depots, and a percentile of them


class Staffing(NamedTuple):
    roster: Roster
    at_work: np.ndarray  # in each period, on average, rounded down


class Rosterer:
    def __init__(self, question: Question, capacity: int | None) -> None:
        assert question.scenario.day and question.shift_rules
        self._question, self._day, self._rules = (
            question,
            question.scenario.day,
            question.shift_rules,
        )
        # Those with wheelchair places come first, so that even one vehicle on duty has some.
        kinds = question.kinds_with(capacity).duties
        self._kinds = sorted(kinds, key=lambda kind: (-(kind.wheelchairs or 0), -kind.vehicles))
        self._lead, self._tail, self._far_lead, self._far_tail = self._ways()
        self._known: dict[bytes, Staffing] = {}

    def staffing(self, fleets: np.ndarray) -> Staffing:
        if fleets.tobytes() not in self._known:
            self._known[fleets.tobytes()] = self._staffing(fleets)
        return self._known[fleets.tobytes()]

    def _staffing(self, fleets: np.ndarray) -> Staffing:
        """Each kind covers its part of the need, less what the earlier kinds have to spare."""
        day, most = self._day, self._question.max_fleet
        periods = np.arange(0, DAY, 60) // day.period
        periods[math.ceil(day.length / 60) :] = len(fleets)
        needed = np.append(fleets, 0)[periods].reshape(-1, STEP // 60).max(axis=1)
        # The first riders of a day, and the last, may be far from the depot.
        reach = range(self._lead - self._far_lead, self._far_tail - self._tail + 1)
        needed = np.max([needed, *(np.roll((needed + 1) // 2, steps) for steps in reach)], axis=0)
        # Hours that a shift has only for its length are of more use while the service is open.
        is_of_use = np.any(
            [np.roll(needed, at) for at in range(-self._lead, self._tail + 1)], axis=0
        )
        prices = ShiftPrices(np.where(is_of_use, 1, CLOSED_PRICE), VEHICLE_PRICE)
        ways = self._lead, self._tail
        turns, at_work, duties = self._turns(most), np.zeros_like(needed), list[Duty]()
        for number, kind in enumerate(self._kinds):
            wanted = np.append(0, np.cumsum(turns <= number))[needed] - at_work
            if wanted.max() > 0 and (allowed := int(np.sum(turns == number))):
                found = cover(np.maximum(wanted, 0), self._rules, *ways, allowed, prices)
                duties += (self._duty(kind, *times) for times in found.shifts)
                at_work += found.at_work
        means = np.bincount(periods, at_work.repeat(STEP // 60)) / np.bincount(periods)
        return Staffing(_by_vehicle(Roster(tuple(duties))), means[: len(fleets)].astype(int))

    def _turns(self, vehicles: int) -> np.ndarray:
        """The kind of each further vehicle. One of the first kind leads."""
        turns = in_turns([kind.vehicles for kind in self._kinds], vehicles)
        return np.append(0, np.delete(turns, np.flatnonzero(turns == 0)[:1]))[:vehicles]

    def _duty(self, kind: Duty, start: int, end: int, planned: int | None) -> Duty:
        moved = (self._day.opens + start) % DAY - start
        duty = kind._replace(vehicles=1, shift=(start + moved, end + moved))
        if planned is None:
            return duty
        length, after = math.ceil(self._rules.break_length), int(self._rules.break_after)
        first = max(planned - LEEWAY, end - after - length, start)
        last = min(planned + LEEWAY, start + after, end - length)
        return duty._replace(pause=Break(first + moved, last + length + moved, length))

    def _ways(self) -> list[int]:
        """Steps from the depot to a rider, and from a rider's wanted time to being back there.

        First those of a usual trip, and then those of a far one.
        """
        scenario, promises = self._question.scenario, self._question.dispatcher
        assert isinstance(promises, BookedPromises)
        origins, destinations = self._day.draw(np.random.default_rng(0), SAMPLE)
        network, outs, backs = scenario.network, [], []
        for place in dict.fromkeys(kind.depot for kind in self._kinds):
            for depot in depot_nodes(scenario, place):
                outs.append(network.ticks_to[origins, depot])
                backs.append(ticks_to_node(network, depot)[destinations])
        out, back = (np.min(each or [0 * origins], axis=0) for each in (outs, backs))
        direct = network.ticks_to[destinations, origins]
        stops = 2 * (promises.boarding_time + promises.stop_time) * TICKS_PER_SECOND
        slowest = scenario.traffic[SPEED].min(initial=FULL_SPEED) / FULL_SPEED
        far_out, far_back = np.percentile([out, direct + back], FAR, axis=1) / slowest
        step = STEP * TICKS_PER_SECOND
        usual = out.mean(), (direct + back).mean() + stops
        far = far_out, far_back + stops + promises.max_wait * TICKS_PER_SECOND
        return [*(round(at / step) for at in usual), *(math.ceil(at / step) for at in far)]


def _by_vehicle(roster: Roster) -> Roster:
    """With a duty for each shift, which has the name of its vehicle."""
    names = roster.names
    return Roster(
        tuple(each.duty._replace(name=names[each.vehicle]) for each in roster.assignments)
    )


def roster_rows(roster: Roster) -> tuple[RosterRow, ...]:
    def row(duty: Duty) -> RosterRow:
        assert duty.shift
        pause: tuple[str | None, ...] = (None,) * 3
        if duty.pause:
            minutes, seconds = divmod(duty.pause.length, 60)
            pause = (
                *map(clock_text, duty.pause[:2]),
                f"{minutes}min" + f"{seconds}s" * bool(seconds),
            )
        times = *map(clock_text, duty.shift), *pause
        rest = duty.seats, duty.wheelchairs, duty.depot, duty.cost_per_hour, duty.cost_per_km
        return RosterRow._make((duty.name, *times, *rest))

    return tuple(map(row, roster.duties))
