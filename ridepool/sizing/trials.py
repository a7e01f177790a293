"""The runs of a question, with a count of those that were simulated and those reused."""

from collections.abc import Callable

from tqdm import tqdm

from ridepool.base.values import LOAD
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.sizing.evidence import Evaluate
from ridepool.sizing.question import Question
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.sizings import add_check, stored_checks
from ridepool.store.supply import RunSupply


class Trials(RunSupply):
    """The runs of the search."""

    def __init__(
        self, question: Question, database: Database | None, cores: int, bar: tqdm
    ) -> None:
        super().__init__(
            {question.scenario: ScenarioRecord.of(question.scenario)}, database, cores, bar
        )
        self.question, self.reused = question, 0
        self._counted: set[tuple[Setting, int]] = set()

    def evaluator(
        self, capacity: int | None, setting_of: Callable[[int | None, int], Setting] | None = None
    ) -> Evaluate:
        """Runs fleets in the question's settings, or in others."""

        def evaluate(fleet_size: int, replications: range) -> list[Outcome]:
            if self.question.scenario.load_of_run(self.question.rate, fleet_size) > LOAD.highest:
                return [Outcome("overloaded")] * len(replications)
            setting = (setting_of or self.question.setting)(capacity, fleet_size)
            return self.outcomes(setting, replications)

        return evaluate

    def outcomes(self, setting: Setting, replications: range) -> list[Outcome]:
        known = self.known(self.question.scenario, setting)
        new = [number for number in replications if (setting, number) not in self._counted]
        missing = [number for number in new if number not in known]
        self._counted.update((setting, number) for number in new)
        self.reused += len(new) - len(missing)
        fleet = f"{setting.fleet_size:,} vehicles, {setting.capacity or 'unlimited'} seats"
        self._bar.set_description(self._label.format(fleet), bool(missing))
        self.simulate((self.question.scenario, setting, number) for number in missing)
        return [known[number] for number in replications]

    _label = "{}"


class Checks(Trials):
    """The runs that put an answer to the test. They are stored and counted apart."""

    _label = "checking {}"
    _stored, _store = staticmethod(stored_checks), staticmethod(add_check)
