"""A sizing question, checked and in one canonical form. Light to import."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from ridepool.digests import digest_of
from ridepool.durations import parse_duration
from ridepool.errors import InputError
from ridepool.simulator.setting import (
    MAX_FLEET_SIZE,
    Detour,
    Dispatcher,
    NoDelay,
    Protocol,
    Setting,
    positive_number,
    whole_number,
)
from ridepool.sizing.run_lengths import with_sizing_length
from ridepool.sizing.targets import LABELS, WAITS, Measure, Target
from ridepool.user_values import seats

if TYPE_CHECKING:
    from ridepool.scenario import Scenario

DEFAULT_CONFIDENCE = 0.95
DEFAULT_SERVED_SHARE = 0.95
DEFAULT_MAX_FLEET = 10_000
MAX_CAPACITIES = 20


@dataclass(frozen=True)
class Question:
    """Everything that decides an answer. Make one with `pose`."""

    scenario: Scenario
    rate: float
    capacities: tuple[int | None, ...]
    targets: tuple[Target, ...]
    dispatcher: Dispatcher
    confidence: float
    seed: int
    requests: int | None
    max_fleet: int
    served_share_assumed: bool

    @property
    def digest(self) -> str:
        targets = [(target.measure, target.limit) for target in self.targets]
        asked = json.dumps([self.rate, self.capacities, targets, self.confidence, self.max_fleet])
        rules = Setting(1, 1, None, self.dispatcher, Protocol(requests=self.requests), self.seed)
        return digest_of(rules.digest(self.scenario.digest), asked)

    @property
    def offered_load(self) -> float:
        """λ⟨l⟩/v: the vehicles that would be on the road if everyone drove alone."""
        return self.scenario.load_at(self.rate, 1)

    @property
    def can_reject(self) -> bool:
        return isinstance(self.dispatcher, Detour)

    def limit_on(self, measure: Measure) -> float | None:
        return next((target.limit for target in self.targets if target.measure == measure), None)

    def setting(self, capacity: int | None, fleet_size: int) -> Setting:
        load = self.scenario.load_at(self.rate, fleet_size)
        protocol = Protocol(requests=self.requests)
        setting = Setting(fleet_size, load, capacity, self.dispatcher, protocol, self.seed)
        return setting if self.requests else with_sizing_length(self.scenario, setting)


def pose(
    scenario: Scenario,
    *,
    rate: float | None = None,
    capacities: int | str | Iterable[int | str | None] | None,
    efficiency: float | str | None = None,
    mean_wait: float | str | None = None,
    p95_wait: float | str | None = None,
    served_share: float | str | None = None,
    dispatcher: Dispatcher | None = None,
    confidence: float | str = DEFAULT_CONFIDENCE,
    seed: int = 0,
    requests: int | None = None,
    max_fleet: int = DEFAULT_MAX_FLEET,
) -> Question:
    """Check a question without simulating anything. `ridepool.size` explains the arguments."""
    given: dict[Measure, float | str | None] = {
        "served_share": served_share,
        "efficiency": efficiency,
        "mean_wait": mean_wait,
        "p95_wait": p95_wait,
    }
    targets = [
        _target(measure, value, real=scenario.network.real)
        for measure, value in given.items()
        if value is not None
    ]
    if not targets and not isinstance(dispatcher, Detour):
        raise InputError(f"Give at least one target: {', '.join(LABELS.values())}.")

    # Waits and efficiency count served riders only, so rejecting nearly everybody would meet them.
    assumed = isinstance(dispatcher, Detour) and served_share is None
    if assumed:
        targets.insert(0, Target("served_share", DEFAULT_SERVED_SHARE))
    elif not isinstance(dispatcher, Detour):
        targets = [target for target in targets if target.measure != "served_share"]
        if not targets:
            raise InputError(
                "The no-delay dispatcher serves every request, however late. Choose the detour "
                "dispatcher, or give a target for the efficiency or the wait."
            )

    level = _share("confidence", confidence)
    if not 0.5 <= level <= 0.999:
        raise InputError(f"The confidence must be from 50% to 99.9%, not {confidence!r}.")
    rules = Setting(1, 1, protocol=Protocol(requests=requests), seed=seed)
    return Question(
        scenario=scenario,
        rate=_rate(scenario, rate),
        capacities=_capacities(capacities),
        targets=tuple(targets),
        dispatcher=dispatcher or NoDelay(),
        confidence=level,
        seed=rules.seed,
        requests=rules.protocol.requests,
        max_fleet=whole_number("largest fleet to try", max_fleet, 1, MAX_FLEET_SIZE),
        served_share_assumed=assumed,
    )


def _rate(scenario: Scenario, rate: float | None) -> float:
    own_rate = scenario.demand.rate
    if rate is not None and scenario.demand.replay is not None:
        raise InputError("A replayed trip list has its own times, so it takes no rate.")
    if rate is None and own_rate is None:
        raise InputError("Give the rate of requests: only a trip list has one of its own.")
    return positive_number("rate", own_rate if rate is None else rate)


def _capacities(given: int | str | Iterable[int | str | None] | None) -> tuple[int | None, ...]:
    """Distinct and in rising order, with None for unlimited at the end."""
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    distinct = set(map(seats, listed))
    if not 1 <= len(distinct) <= MAX_CAPACITIES:
        raise InputError(f"Give 1 to {MAX_CAPACITIES} capacities, not {len(distinct)}.")
    return tuple(sorted(distinct, key=lambda capacity: (capacity is None, capacity)))


def _target(measure: Measure, value: float | str, *, real: bool) -> Target:
    label = LABELS[measure]
    if measure in WAITS:
        wait = parse_duration(label, value, real=real)
        if wait == 0:
            raise InputError(f"No fleet is always at the door: give a {label} above 0.")
        return Target(measure, positive_number(label, wait))
    share = _share(label, value)
    if share == 1:
        raise InputError(
            f"No fleet can be shown to reach 100% {label}: requests arrive at random, and now "
            "and then one finds no vehicle near. Give a target below that, such as 99%."
        )
    return Target(measure, share)


def _share(name: str, value: object) -> float:
    """A number in (0, 1], from 0.95, "0.95", "0,95" or "95%"."""
    number = value
    if isinstance(value, str):
        text = value.strip().replace(",", ".")
        try:
            number = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            number = None
    if isinstance(number, bool) or not isinstance(number, Real) or not 0 < float(number) <= 1:
        raise InputError(
            f"The {name} must lie between 0 and 1, written as 0.95 or 95%, not {value!r}."
        )
    return positive_number(name, number)
