"""Which vehicles there are, and when each is on duty. Times are seconds after midnight."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.clock import DAY, Steps, plain_steps

ALWAYS: Steps[int] = ((0, True),)


class Break(NamedTuple):
    """It takes `length`, somewhere between `start` and `end`."""

    start: int
    end: int
    length: int


class Duty(NamedTuple):
    """So many vehicles that are alike, and work the same hours.

    Work that goes beyond a schedule's `hours` is overtime, while a `shift` holds all of its work.
    """

    vehicles: int
    seats: int | None  # None is unlimited
    hours: Steps[int] = ALWAYS  # whether they are on duty, by the time of day
    shift: tuple[int, int] | None = None  # in place of the hours. Its end may be past 24:00
    pause: Break | None = None  # on the clock of the shift
    name: str = ""
    wheelchairs: int | None = None  # places, beside the seats. None if nobody has said
    depot: str | None = None
    cost_per_hour: float | None = None
    cost_per_km: float | None = None

    @property
    def on_duty(self) -> Steps[int]:
        return steps_of([(*self.shift, 1)]) if self.shift else self.hours

    @property
    def spans(self) -> list[tuple[int, int, int]]:
        """From when and until when so many are on duty."""
        steps = pairwise([*self.on_duty, (DAY, 0)])
        return [(start, end, self.vehicles * is_on) for (start, is_on), (end, _) in steps]

    def to_dict(self) -> dict[str, Any]:
        """Without the defaults, so that a later field changes no digest."""
        defaults = self._field_defaults
        return {name: at for name, at in self._asdict().items() if at != defaults.get(name, ...)}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Duty":
        kinds: dict[str, Any] = {"shift": tuple, "pause": Break._make}
        kinds["hours"] = lambda steps: tuple(map(tuple, steps))
        return cls(**values | {name: kinds[name](values[name]) for name in kinds.keys() & values})


class Assignment(NamedTuple):
    """One vehicle's part in a duty."""

    vehicle: int
    duty: Duty
    break_at: int = 0  # where it has the choice, so that those with one window take turns


@dataclass(frozen=True)
class Roster:
    """The vehicles are numbered from 0, in the order of their duties.

    Shifts that differ only in their times, and do not overlap, are those of one vehicle.
    """

    duties: tuple[Duty, ...]

    @classmethod
    def uniform(cls, vehicles: int, seats: int | None) -> "Roster":
        return cls((Duty(vehicles, seats),))

    @staticmethod
    @lru_cache  # a sizing asks for each many times
    def from_schedule(schedule: Steps[int], seats: int | None) -> "Roster":
        """Those with the lowest numbers are on duty."""

        def hours(needed: int) -> Steps[int]:
            return plain_steps((time, vehicles >= needed) for time, vehicles in schedule)

        levels = pairwise(sorted({0, *(vehicles for _, vehicles in schedule)}))
        return Roster(tuple(Duty(high - low, seats, hours(high)) for low, high in levels))

    def has(self, field: str) -> bool:
        return any(getattr(duty, field) not in (None, "") for duty in self.duties)

    @cached_property
    def is_plain(self) -> bool:
        """Whether its schedule and one capacity say all about it."""
        return self == Roster.from_schedule(self.schedule, self.capacity)

    @property
    def has_prices(self) -> bool:
        return any(duty.cost_per_hour or duty.cost_per_km for duty in self.duties)

    @cached_property
    def capacity(self) -> int | None:
        """The most seats in a vehicle. None is unlimited."""
        seats = [duty.seats for duty in self.duties]
        return None if None in seats else max(max(each or 0 for each in seats), 1)

    @cached_property
    def fleet_size(self) -> int:
        if self.has("shift"):
            return self.assignments[-1].vehicle + 1
        return sum(duty.vehicles for duty in self.duties)

    @cached_property
    def assignments(self) -> list[Assignment]:
        """In order of vehicle and time."""
        fleets: dict[object, list[list[Duty]]] = defaultdict(list)
        for number, duty in sorted(enumerate(self.duties), key=lambda each: each[1].shift or ()):
            alike = fleets[_kind_of(duty) if duty.shift else number]
            free = [own for own in alike if _can_follow(own, duty)][: duty.vehicles]
            alike += (new := [list[Duty]() for _ in range(duty.vehicles - len(free))])
            for own in free + new:
                own.append(duty)
        order = {duty: number for number, duty in reversed(list(enumerate(self.duties)))}
        vehicles = [own for alike in fleets.values() for own in alike]
        vehicles.sort(key=lambda own: min(order[duty] for duty in own))
        sharing, seen = Counter(duty.pause for own in vehicles for duty in own), Counter[Break]()

        def turn(pause: Break) -> int:
            seen[pause] += 1
            room = pause.end - pause.length - pause.start
            return pause.start + room * (2 * seen[pause] - 1) // (2 * sharing[pause])

        return [
            Assignment(number, duty, turn(duty.pause) if duty.pause else 0)
            for number, own in enumerate(vehicles)
            for duty in own
        ]

    @cached_property
    def names(self) -> list[str]:
        """Vehicles that share a name are numbered from 1, and those without one keep theirs."""
        given = {each.vehicle: each.duty.name for each in self.assignments}
        counts, last, names = Counter(given.values()), Counter[str](), []
        for vehicle, name in given.items():
            if counts[name] > 1 and name:
                last[name] += 1
                while f"{name} {last[name]}" in counts:
                    last[name] += 1
                name = f"{name} {last[name]}"
            names.append(name or str(vehicle))
        return names

    @cached_property
    def changes(self) -> list[int]:
        """The times at which any vehicle comes on duty or goes off it."""
        hours = (*(duty.on_duty for duty in self.duties), self.schedule)
        return sorted({time for steps in hours for time, _ in steps})

    @cached_property
    def schedule(self) -> Steps[int]:
        """How many are on duty and not on a break, by the time of day."""
        spans = [span for duty in self.duties for span in duty.spans]
        resting = self.assignments if self.has("pause") else []
        spans += [(at, at + duty.pause.length, -1) for _, duty, at in resting if duty.pause]
        return steps_of(spans)


def steps_of(spans: Iterable[tuple[int, int, int]]) -> Steps[int]:
    """The sum of amounts that each hold from a start to an end, at most a day later."""
    changes = Counter({0: 0})
    for start, end, amount in spans:
        changes[0] += amount * (end // DAY - start // DAY)
        changes[start % DAY] += amount
        changes[end % DAY] -= amount
    times = sorted(changes)
    return plain_steps(zip(times, accumulate(changes[time] for time in times), strict=True))


def in_turns(shares: Sequence[float], vehicles: int) -> np.ndarray:
    """The kind of each further vehicle, so that every fleet is near these shares."""
    due = (np.arange(vehicles)[:, np.newaxis] + 0.5) / shares
    return np.argsort(due, axis=None, kind="stable")[:vehicles] % len(shares)


def _kind_of(duty: Duty) -> tuple[object, ...]:
    return duty.name, duty.seats, duty.wheelchairs, duty.depot


def _can_follow(earlier: list[Duty], duty: Duty) -> bool:
    first, last, own = earlier[0].shift, earlier[-1].shift, duty.shift
    return bool(first and last and own and last[1] <= own[0] and own[1] <= first[0] + DAY)
