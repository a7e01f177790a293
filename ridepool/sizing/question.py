"""A sizing question, checked and in one canonical form. Light to import."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ridepool.base.digests import digest_of
from ridepool.base.durations import Duration
from ridepool.base.errors import InputError
from ridepool.base.limits import CAPACITY, FLEET_SIZE, SEED
from ridepool.base.values import Share, refusal
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers import PAPERS_DISPATCHER
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.setting import Setting
from ridepool.sizing.targets import LABELS, WAITS, Measure, Target

DEFAULT_CONFIDENCE = 0.95
DEFAULT_SERVED_SHARE = 0.95
DEFAULT_MAX_FLEET = 10_000
MAX_CAPACITIES = 20


@dataclass(frozen=True)
class Question:
    """Everything that decides an answer. Make one with `checked_question`."""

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

    def limit_on(self, measure: Measure) -> float | None:
        return next((target.limit for target in self.targets if target.measure == measure), None)

    def setting(self, capacity: int | None, fleet_size: int) -> Setting:
        load = self.scenario.load_at(self.rate, fleet_size)
        setting = Setting(fleet_size, load, capacity, self.dispatcher, seed=self.seed)
        requests = self.requests
        if requests is None and self.scenario.demand.is_steady:
            requests = self.dispatcher.sizing_requests(setting.conditions(self.scenario))
        return replace(setting, protocol=Protocol(requests=requests))


def checked_question(
    scenario: Scenario,
    *,
    rate: float | None = None,
    capacities: int | str | Iterable[int | str | None] | None,
    efficiency: float | str | None = None,
    mean_wait: float | str | None = None,
    p95_wait: float | str | None = None,
    served_share: float | str | None = None,
    dispatcher: Dispatcher = PAPERS_DISPATCHER,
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
    if not targets and not dispatcher.can_reject:
        raise InputError(f"Give at least one target: {', '.join(LABELS.values())}.")

    # Waits and efficiency count served riders only, so rejecting nearly everybody would meet them.
    assumed = dispatcher.can_reject and served_share is None
    if assumed:
        targets.insert(0, Target("served_share", DEFAULT_SERVED_SHARE))
    elif not dispatcher.can_reject:
        targets = [target for target in targets if target.measure != "served_share"]
        if not targets:
            raise InputError(
                f"The {dispatcher.name} dispatcher serves every request, however late. Choose one "
                "that can reject, such as detour, or give a target for the efficiency or the wait."
            )

    level = Share().parse("confidence", confidence)
    if not 0.5 <= level <= 0.999:
        raise refusal("confidence", "from 50% to 99.9%", confidence)
    return Question(
        scenario=scenario,
        rate=scenario.offered_rate(rate),
        capacities=_capacities(capacities),
        targets=tuple(targets),
        dispatcher=dispatcher,
        confidence=level,
        seed=SEED.parse("seed", seed),
        requests=Protocol(requests=requests).requests,
        max_fleet=FLEET_SIZE.parse("max_fleet", max_fleet),
        served_share_assumed=assumed,
    )


def _capacities(given: int | str | Iterable[int | str | None] | None) -> tuple[int | None, ...]:
    """Distinct and in rising order, with None for unlimited at the end."""
    each_given = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    distinct = {CAPACITY.parse("capacities", each) for each in each_given}
    if not 1 <= len(distinct) <= MAX_CAPACITIES:
        raise InputError(f"Give 1 to {MAX_CAPACITIES} capacities, not {len(distinct)}.")
    return tuple(sorted(distinct, key=lambda capacity: (capacity is None, capacity)))


def _target(measure: Measure, value: float | str, *, real: bool) -> Target:
    if measure in WAITS:
        return Target(measure, Duration(real=real).parse(measure, value))
    share = Share().parse(measure, value)
    if share == 1:
        raise InputError(
            f"No fleet can be shown to reach 100% {LABELS[measure]}: requests arrive at random, "
            "and now and then one finds no vehicle near. Give a lower target, such as 99%."
        )
    return Target(measure, share)
