"""The runs of a question: looked up where they are stored, and else simulated on all cores."""

from collections.abc import Callable

from tqdm import tqdm

from ridepool.base.values import LOAD
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.run import run_all
from ridepool.simulator.setting import Setting
from ridepool.sizing.evidence import Evaluate
from ridepool.sizing.question import Question
from ridepool.store.database import Database
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_outcomes
from ridepool.store.sizings import add_check, stored_checks


class Trials:
    """The runs of the search."""

    def __init__(
        self, question: Question, database: Database | None, cores: int, bar: tqdm
    ) -> None:
        self.question = question
        self.simulated = self.reused = 0
        self._database, self._cores, self._bar = database, cores, bar
        self._scenario = ScenarioRecord.of(question.scenario)
        self._known: dict[Setting, dict[int, Outcome]] = {}
        self._counted: set[tuple[Setting, int]] = set()

    def evaluator(
        self, capacity: int | None, setting_of: Callable[[int | None, int], Setting] | None = None
    ) -> Evaluate:
        """Runs fleets in the question's settings, or in others."""

        def evaluate(fleet_size: int, replications: range) -> list[Outcome]:
            if self.question.offered_load / fleet_size > LOAD.highest:
                return [Outcome("overloaded")] * len(replications)
            setting = (setting_of or self.question.setting)(capacity, fleet_size)
            return self.outcomes(setting, replications)

        return evaluate

    def outcomes(self, setting: Setting, replications: range) -> list[Outcome]:
        if setting not in self._known:
            setting_id, database = setting.digest(self._scenario.scenario_id), self._database
            self._known[setting] = self._stored(database, setting_id) if database else {}
        known = self._known[setting]
        new = [number for number in replications if (setting, number) not in self._counted]
        missing = [number for number in new if number not in known]
        self._counted.update((setting, number) for number in new)
        self.reused += len(new) - len(missing)
        fleet = f"{setting.fleet_size:,} vehicles, {setting.capacity or 'unlimited'} seats"
        self._bar.set_description(self._label.format(fleet), bool(missing))

        def keep(_: Scenario, setting: Setting, number: int, outcome: Outcome) -> None:
            known[number] = outcome
            if self._database is not None and setting.dispatcher.is_as_identified():
                self._store(self._database, RunRecord.of(self._scenario, setting, number, outcome))
            self.simulated += 1
            self._bar.update()

        run_all(
            [(self.question.scenario, setting, number) for number in missing], self._cores, keep
        )
        return [known[number] for number in replications]

    _label = "{}"
    _stored = staticmethod(stored_outcomes)

    @staticmethod
    def _store(database: Database, run: RunRecord) -> None:
        add_runs(database, [run])


class Checks(Trials):
    """The runs that put an answer to the test. They are stored and counted apart."""

    _label = "checking {}"
    _stored, _store = staticmethod(stored_checks), staticmethod(add_check)
