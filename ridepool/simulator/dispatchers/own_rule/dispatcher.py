"""The dispatcher that lets a user's function choose among the offers. Light to import."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from ridepool.simulator.course import Conditions
from ridepool.simulator.dispatchers.own_rule.code import RuleCode, note_once
from ridepool.simulator.insertion.dispatcher import InsertionDispatcher
from ridepool.simulator.interface import Fleet
from ridepool.simulator.streams import RandomStreams

_FIRST_OFFER = RuleCode("python:first", "", content=lambda _, offers: offers[0])


@dataclass(frozen=True)
class OwnRule(InsertionDispatcher):
    version, runs_in_python, can_jam = 1, True, True
    summary = "your own function, which chooses among the offers that keep the same limits"
    for_shorter_waits = "Tighten the limits on wait and arrival, or let the rule weigh the wait"

    code: RuleCode = _FIRST_OFFER

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.code.name

    @property
    def rule(self) -> str:
        return f"The function {self.name} chooses among each request's offers, or rejects it."

    def values(self) -> dict[str, Any]:
        return super().values() | {"rule_digest": self.code.digest}

    @classmethod
    def restored(cls, name: str, values: dict[str, Any]) -> Self:
        options = {key: value for key, value in values.items() if key != "rule_digest"}
        return cls(**options, code=RuleCode(name, values["rule_digest"]))

    def fleet(self, conditions: Conditions, streams: RandomStreams) -> Fleet:
        from ridepool.simulator.dispatchers.own_rule.fleet import OwnRuleFleet

        return OwnRuleFleet(conditions, self, streams, self.code)

    def is_as_identified(self) -> bool:
        if callable(self.code.content) and self.code.state is None:
            note_once(self.code, "cannot be pickled, so its stored runs will not be reused.")
        if not (is_same := self.code.is_as_given()):
            note_once(
                self.code,
                "changes values that it refers to, so each run depends on those before it, and "
                'none is stored. Given as "file.py:function", it would start afresh each time.',
            )
        return is_same

    def microseconds_per_request(self, conditions: Conditions) -> float:
        return 30 + conditions.fleet_size


@lru_cache
def check_loading(code: RuleCode) -> None:
    """Before any run, and once for all the variants of a sweep."""
    code.load()
