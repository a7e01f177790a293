"""Everything but the scenario that decides the outcome of a run. Light to import."""

import json
from dataclasses import dataclass, field, fields, is_dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ridepool.base.clock import Steps, plain_steps, value_at
from ridepool.base.digests import digest_of
from ridepool.base.values import CAPACITY, FLEET_SIZE, LOAD, SEED
from ridepool.model.roster import Duty, Roster
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Conditions, Course, Protocol, burst
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER, dispatcher_named
from ridepool.simulator.interface import Dispatcher

# Stored digests hash these always. A later field counts only where it differs from its default,
# so that adding one orphans no stored run. Never change this list.
_FIRST_FIELDS = {"fleet_size", "load", "capacity", "dispatcher", "protocol", "seed", "start"}
_FIRST_FIELDS |= {"requests", "time_series", "max_wait", "arrival_factor", "arrival_slack"}
_FIRST_FIELDS |= {"stop_time", "rebalance", "group_shares"}

_roster_of = lru_cache(Roster)  # which keeps what each has worked out


@dataclass(frozen=True)
class Setting:
    """A fleet, its load and its rules. `capacity` None is unlimited."""

    fleet_size: int
    load: float
    capacity: int | None = None
    dispatcher: Dispatcher = PAPERS_DISPATCHER
    protocol: Protocol = field(default_factory=Protocol)
    seed: int = 0
    schedule: Steps[int] = ()  # the vehicles on duty by the time of day; `fleet_size` is the most
    duties: tuple[Duty, ...] = ()  # in place of a schedule, where the vehicles differ

    def __post_init__(self) -> None:
        kinds = {"fleet_size": FLEET_SIZE, "load": LOAD, "capacity": CAPACITY, "seed": SEED}
        for name, kind in kinds.items():
            object.__setattr__(self, name, kind.parse(name, getattr(self, name)))
        steps = plain_steps(self.schedule) if self.schedule else ()
        object.__setattr__(self, "schedule", steps if steps[1:] else ())

    @classmethod
    def of(cls, roster: Roster, load: float, *rules: Any) -> "Setting":
        """`rules` are the dispatcher, the protocol and the seed."""
        fleet: Any = {"schedule": roster.schedule} if roster.is_plain else {"duties": roster.duties}
        return cls(roster.fleet_size, load, roster.capacity, *rules, **fleet)

    @property
    def roster(self) -> Roster:
        if self.duties:
            return _roster_of(self.duties)
        return Roster.from_schedule(self.schedule or ((0, self.fleet_size),), self.capacity)

    def conditions(self, scenario: Scenario) -> Conditions:
        return Conditions(scenario, self.roster, self.load, self.protocol)

    def course(self, scenario: Scenario) -> Course:
        course = self.dispatcher.course(self.conditions(scenario))
        if not scenario.demand.is_steady:  # a demand that ends is measured whole
            return course._replace(warm_up=())
        if self.protocol.start == "overload" and course.warm_up:
            *rise, last = course.warm_up
            return course._replace(warm_up=(*rise, burst(self.fleet_size, self.load), last))
        return course

    def expected_seconds(self, scenario: Scenario) -> float:
        conditions = self.conditions(scenario)
        if (self.schedule or self.duties) and scenario.day:  # as many as a mean request meets
            on_duty = [
                value_at(self.roster.schedule, start) for start in scenario.day.period_starts
            ]
            met = np.average(on_duty, weights=scenario.day.requests_by_period(1))
            conditions = conditions._replace(roster=Roster.uniform(round(met) or 1, self.capacity))
        each = self.dispatcher.microseconds_per_request(conditions)
        return self.course(scenario).requests * each / 1e6

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which `from_dict` reads back."""
        duties = {"duties": [duty.to_dict() for duty in self.duties]} if self.duties else {}
        return plain_values(self) | duties

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Setting":
        options = dict(values["dispatcher"])
        name = options.pop("name")
        parts: dict[str, Any] = {
            "dispatcher": dispatcher_named(name).restored(name, options),
            "protocol": Protocol(**values["protocol"]),
            "duties": tuple(map(Duty.from_dict, values.get("duties", ()))),
        }
        return cls(**values | parts)

    def digest(self, scenario_digest: str) -> str:
        """Identifies this setting in a scenario. With a replication number, it identifies a run."""
        values = json.dumps(self.to_dict(), sort_keys=True)
        return digest_of(self.dispatcher.version, scenario_digest, values)


def plain_values(part: Any) -> dict[str, Any]:
    """Of a setting or a dispatcher."""
    defaults = {each.name: each.default for each in fields(part)}
    values = {"name": part.name, **part.values()} if isinstance(part, Dispatcher) else vars(part)
    return {
        name: plain_values(value) if is_dataclass(value) else value
        for name, value in values.items()
        if name in _FIRST_FIELDS or value != defaults.get(name)
    }
