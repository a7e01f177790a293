"""The units of work: one run, or one search that decides on its runs as it goes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ridepool.base.values import FLEET_SIZE, REQUESTS
from ridepool.model.scenario import Scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.study.costs import RUNS_PER_SEARCH, run_seconds


def scaled_protocol(protocol: Protocol, requests_per_vehicle: int | None, fleet: int) -> Protocol:
    """The protocol with `requests_per_vehicle` applied; its own `requests` is then the least."""
    if requests_per_vehicle is None:
        return protocol
    least = protocol.requests or REQUESTS.lowest
    return replace(protocol, requests=max(requests_per_vehicle * fleet, least))


@dataclass(frozen=True)
class _OnScenario:
    source: str  # the key of its network file
    label: str

    @property
    def dispatcher_name(self) -> str:
        return (self.setting.dispatcher if isinstance(self, RunTask) else PAPERS_DISPATCHER).name


@dataclass(frozen=True)
class RunTask(_OnScenario):
    setting: Setting
    replication: int = 0

    def expected_seconds(self, scenario: Scenario) -> float:
        return run_seconds(self.setting, scenario)

    def to_dict(self) -> dict[str, Any]:
        rules = self.setting.dispatcher
        file = {"rule_file": str(rules.code.path)} if isinstance(rules, OwnRule) else {}
        return vars(self) | {"setting": self.setting.to_dict()} | file

    def __str__(self) -> str:
        setting, name = self.setting, self.dispatcher_name
        place = self.label if name == PAPERS_DISPATCHER.name else f"{self.label} with {name}"
        return (
            f"{place}, fleet size {setting.fleet_size}, load {setting.load:g}, "
            f"capacity {setting.capacity or 'unlimited'}, replication {self.replication}"
        )


@dataclass(frozen=True)
class SearchTask(_OnScenario):
    """The direct search for B_req. `known` holds stored outcomes by fleet size."""

    rate: float
    capacity: int | None
    efficiency: float
    arrivals: str
    seed: int
    protocol: Protocol
    requests_per_vehicle: int | None
    known: dict[int, Outcome] = field(default_factory=dict)

    def run_with(self, fleet_size: int, scenario: Scenario) -> RunTask:
        setting = Setting(
            fleet_size,
            scenario.load_at(self.rate, fleet_size),
            self.capacity,
            protocol=scaled_protocol(self.protocol, self.requests_per_vehicle, fleet_size),
            seed=self.seed,
        )
        return RunTask(self.source, self.label, setting)

    def answer(self, scenario: Scenario, outcome_of: Callable[[RunTask], Outcome]) -> "FoundFleet":
        """Search, and ask `outcome_of` for each run that is not known."""
        from ridepool.analysis.fleet_search import FleetQuestion, search_fleet  # slow to import

        def evaluate(fleet_size: int) -> Outcome:
            return self.known.get(fleet_size) or outcome_of(self.run_with(fleet_size, scenario))

        asked = (self.label, self.rate, self.capacity, self.efficiency, self.arrivals)
        return asked, tuple(search_fleet(scenario, FleetQuestion(*asked), evaluate))

    def expected_seconds(self, scenario: Scenario) -> float:
        # The paper's required fleets are 0.55 to 1.2 times the offered load, by capacity.
        share = 0.55 + 0.65 / (self.capacity or 100)
        fleet_size = min(round(share * scenario.load_at(self.rate, 1)) + 1, FLEET_SIZE.highest)
        return RUNS_PER_SEARCH * self.run_with(fleet_size, scenario).expected_seconds(scenario)

    def to_dict(self) -> dict[str, Any]:
        known = [(fleet_size, outcome.to_dict()) for fleet_size, outcome in self.known.items()]
        return vars(self) | {"protocol": vars(self.protocol), "known": known}

    def __str__(self) -> str:
        seats = self.capacity or "unlimited"
        return f"the required fleet of {self.label} at rate {self.rate:g}, capacity {seats}"


Task = RunTask | SearchTask
FoundFleet = tuple[
    tuple[Any, ...], tuple[Any, ...]
]  # the fields of a FleetQuestion and a SearchResult


def task_from_dict(values: dict[str, Any]) -> Task:
    fields = dict(values)
    if "setting" in values:
        setting = Setting.from_dict(fields.pop("setting"))
        if isinstance(rules := setting.dispatcher, OwnRule):
            code = replace(rules.code, path=Path(fields.pop("rule_file")))
            setting = replace(setting, dispatcher=replace(rules, code=code))
        return RunTask(**fields, setting=setting)
    fields["protocol"] = Protocol(**values["protocol"])
    fields["known"] = {fleet: Outcome.from_dict(outcome) for fleet, outcome in values["known"]}
    return SearchTask(**fields)
