"""Finished runs as plain values, on their way from a worker to the database. Light to import."""

from __future__ import annotations

import json
import platform
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version

from ridepool.base.errors import quoted
from ridepool.base.version import __version__
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import STATUSES, Outcome
from ridepool.simulator.setting import Setting

RunKey = tuple[str, int]  # setting_id, replication


@dataclass(frozen=True)
class ScenarioRecord:
    """A row of `scenarios`: what the database knows about a network and its demand."""

    scenario_id: str
    network: str
    demand: str
    nodes: int
    streets: int
    stops: int
    mean_trip: float
    real_units: bool
    replayed: bool = False
    period: int | None = None

    @classmethod
    def of(cls, scenario: Scenario, name: str | None = None) -> ScenarioRecord:
        network = scenario.network
        return cls(
            scenario_id=scenario.digest,
            network=name or network.name,
            demand=scenario.demand.name,
            nodes=network.node_count,
            streets=len(network.tails),
            stops=int(network.stop_count),
            mean_trip=scenario.mean_trip,
            real_units=network.real,
            replayed=not scenario.demand.scalable,
            period=scenario.day.period if scenario.day else None,
        )


@dataclass(frozen=True)
class Provenance:
    """Where, when and with what a run was simulated. None of it decides the outcome."""

    finished_at: str
    host: str
    ridepool_version: str
    libraries: str

    @classmethod
    def now(cls) -> Provenance:
        moment = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")
        return cls(moment, platform.node(), __version__, _libraries())


@cache
def _libraries() -> str:
    return f"Python {platform.python_version()}, numpy {version('numpy')}, numba {version('numba')}"


@dataclass(frozen=True)
class RunRecord:
    """One finished run. It carries its own identity, so a later model cannot claim it."""

    setting_id: str
    replication: int
    model_version: int
    scenario: ScenarioRecord
    setting: Setting
    outcome: Outcome
    provenance: Provenance

    @classmethod
    def of(
        cls, scenario: ScenarioRecord, setting: Setting, replication: int, outcome: Outcome
    ) -> RunRecord:
        setting_id = setting.digest(scenario.scenario_id)
        version = setting.dispatcher.version
        return cls(setting_id, replication, version, scenario, setting, outcome, Provenance.now())

    @property
    def key(self) -> RunKey:
        return self.setting_id, self.replication

    def to_json(self) -> str:
        """One line, without its line break."""
        parts = {
            "scenario": vars(self.scenario),
            "setting": self.setting.to_dict(),
            "outcome": self.outcome.to_dict(),
            "provenance": vars(self.provenance),
        }
        return json.dumps(vars(self) | parts, default=lambda numpy_scalar: numpy_scalar.item())

    @classmethod
    def from_json(cls, line: str | bytes) -> RunRecord:
        """Read `to_json` back. A cut-off or damaged line raises ValueError."""
        try:
            values = json.loads(line)
            parts = {
                "scenario": ScenarioRecord(**values["scenario"]),
                "setting": Setting.from_dict(values["setting"]),
                "outcome": Outcome.from_dict(values["outcome"]),
                "provenance": Provenance(**values["provenance"]),
            }
            record = cls(**(values | parts))
        except (KeyError, TypeError, AttributeError) as error:
            raise ValueError(f"not the record of a run ({error})") from error
        if record.outcome.status not in STATUSES:
            raise ValueError(f"not the status of a run: {quoted(record.outcome.status)}")
        return record
