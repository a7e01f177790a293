"""The outcomes of runs: looked up where they are stored, and else simulated and stored."""

from collections.abc import Iterable

from tqdm import tqdm

from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.run import run_all
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_outcomes

Run = tuple[Scenario, Setting, int]  # with its replication


class RunSupply:
    """Without a database, it remembers the runs for as long as it lives."""

    def __init__(
        self,
        records: dict[Scenario, ScenarioRecord],
        database: Database | None,
        cores: int,
        bar: tqdm,
    ) -> None:
        self._records, self._database, self._cores, self._bar = records, database, cores, bar
        self._known: dict[str, dict[int, Outcome]] = {}
        self.simulated = 0

    def known(self, scenario: Scenario, setting: Setting) -> dict[int, Outcome]:
        """The outcomes so far, by replication."""
        if (key := setting.digest(scenario.digest)) not in self._known:
            self._known[key] = self._stored(self._database, key) if self._database else {}
        return self._known[key]

    def simulate(self, runs: Iterable[Run]) -> None:
        def keep(scenario: Scenario, setting: Setting, replication: int, outcome: Outcome) -> None:
            self.known(scenario, setting)[replication] = outcome
            if self._database is not None and setting.dispatcher.is_as_identified():
                run = RunRecord.of(self._records[scenario], setting, replication, outcome)
                self._store(self._database, run)
            self.simulated += 1
            self._bar.update()

        run_all(runs, self._cores, keep)

    _stored = staticmethod(stored_outcomes)

    @staticmethod
    def _store(database: Database, run: RunRecord) -> None:
        add_runs(database, [run])
