"""A roster's shifts on one day. Light to import."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ridepool.base.clock import DAY
from ridepool.model.named_places import depot_nodes
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.roster import Assignment, Duty, Roster
from ridepool.model.scenario import Scenario

ANY_TIME = 10 * DAY * TICKS_PER_SECOND  # times count from the day's midnight, and fit into 32 bits
NO_NODE = -1


class Rest(NamedTuple):
    """A break, by when it may begin."""

    first: int = 0
    last: int = 0
    wish: int = 0
    ticks: int = 0


class DayShift(NamedTuple):
    """What one route must keep to. Times are ticks."""

    vehicle: int
    duty: Duty
    depot: int  # a node, or NO_NODE
    since: int = -ANY_TIME
    until: int = ANY_TIME
    ends: int = ANY_TIME  # its part of this day. It goes on in the next one's plan
    rest: Rest = Rest()


def day_shifts(scenario: Scenario, roster: Roster, depot: str | None, start: int) -> list[DayShift]:
    """Of the 24 hours from `start`, in order of vehicle and time. `depot` is the usual one."""
    node_of = cache(lambda place: (*depot_nodes(scenario, place), NO_NODE)[0])
    shifts = [
        DayShift(each.vehicle, each.duty, node_of(each.duty.depot or depot), *times)
        for each in roster.assignments
        for times in _parts(each, start // TICKS_PER_SECOND)
    ]
    return sorted(shifts, key=lambda shift: (shift.vehicle, shift.since))


def _parts(assignment: Assignment, start: int) -> Iterator[tuple[int, int, int, Rest]]:
    """A shift that is under way at the start has one part then, and one at the end of the day."""
    _, duty, wish = assignment
    times, length, end = [0, 0, 0], 0, start + DAY
    if duty.pause:
        length, last = duty.pause.length, duty.pause.end - duty.pause.length
        moved = (last - start) % DAY + start - last
        times = [max(time + moved, start) for time in (duty.pause.start, last, wish)]
    rest = Rest(*(time * TICKS_PER_SECOND for time in (*times, length)))
    if duty.shift is None:
        yield -ANY_TIME, ANY_TIME, ANY_TIME, rest
        return
    begins = (duty.shift[0] - start) % DAY + start
    ends = begins + duty.shift[1] - duty.shift[0]
    rests_late = times[1] >= begins  # and not in the part at the start
    parts = [(start, ends - DAY, ends - DAY, not rests_late)] * (ends > end)
    parts += [(begins, ends if rests_late or not length else times[1] + DAY, end, rests_late)]
    for since, until, latest, rests in parts:
        since, until, latest = (at * TICKS_PER_SECOND for at in (since, until, min(until, latest)))
        yield since, until, latest, rest if rests else Rest()
