"""The runs of a question: looked up where they are stored, and else simulated on all cores."""

from tqdm import tqdm

from ridepool.base.values import LOAD
from ridepool.model.scenario import Scenario
from ridepool.simulator.outcome import Outcome
from ridepool.simulator.run import run_all
from ridepool.simulator.setting import Setting
from ridepool.sizing.question import Question
from ridepool.store.database import Database
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_outcomes


class Trials:
    def __init__(
        self, question: Question, database: Database | None, cores: int, bar: tqdm
    ) -> None:
        self.question = question
        self.simulated = self.reused = 0
        self._database, self._cores, self._bar = database, cores, bar
        self._scenario = ScenarioRecord.of(question.scenario)
        self._known: dict[Setting, dict[int, Outcome]] = {}
        self._counted: set[tuple[Setting, int]] = set()

    def outcomes(self, capacity: int | None, fleet_size: int, replications: range) -> list[Outcome]:
        if self.question.offered_load / fleet_size > LOAD.highest:
            return [Outcome("overloaded")] * len(replications)
        setting = self.question.setting(capacity, fleet_size)
        if setting not in self._known:
            setting_id, database = setting.digest(self._scenario.scenario_id), self._database
            self._known[setting] = stored_outcomes(database, setting_id) if database else {}
        known = self._known[setting]
        new = [number for number in replications if (setting, number) not in self._counted]
        missing = [number for number in new if number not in known]
        self._counted.update((setting, number) for number in new)
        self.reused += len(new) - len(missing)
        self._bar.set_description(
            f"{fleet_size:,} vehicles, {capacity or 'unlimited'} seats", False
        )

        def keep(_: Scenario, setting: Setting, number: int, outcome: Outcome) -> None:
            known[number] = outcome
            if self._database is not None:
                add_runs(self._database, [RunRecord.of(self._scenario, setting, number, outcome)])
            self.simulated += 1
            self._bar.update()

        run_all(
            [(self.question.scenario, setting, number) for number in missing], self._cores, keep
        )
        return [known[number] for number in replications]
