"""The runs of a question: looked up where they are stored, and else simulated on all cores."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from threading import Event

from tqdm import tqdm

from ridepool.base.limits import LOAD
from ridepool.simulator.outcome import Outcome
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.sizing.question import Question
from ridepool.store.database import Database
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_outcomes


class _Abandoned(Exception):
    """Ends a run in a worker thread, which Ctrl-C does not reach."""


class Trials:
    """Threads suffice: the kernels release the GIL, and so share one travel-time table."""

    def __init__(
        self, question: Question, database: Database | None, workers: ThreadPoolExecutor, bar: tqdm
    ) -> None:
        self.question = question
        self.abandoned = Event()
        self.simulated = self.reused = 0
        self._database, self._workers, self._bar = database, workers, bar
        self._scenario = ScenarioRecord.of(question.scenario)
        self._known: dict[Setting, dict[int, Outcome]] = {}
        self._counted: set[tuple[Setting, int]] = set()

    def outcomes(self, capacity: int | None, fleet_size: int, replications: range) -> list[Outcome]:
        if self.question.offered_load / fleet_size > LOAD.highest:
            return [Outcome("overloaded")] * len(replications)
        setting = self.question.setting(capacity, fleet_size)
        if setting not in self._known:
            self._known[setting] = self._stored(setting)
        known = self._known[setting]
        new = [number for number in replications if (setting, number) not in self._counted]
        missing = [number for number in new if number not in known]
        self._counted.update((setting, number) for number in new)
        self.reused += len(new) - len(missing)
        if missing:
            self._bar.set_description(f"{fleet_size:,} vehicles, {capacity or 'unlimited'} seats")
            known.update(self._simulate(setting, missing))
        return [known[number] for number in replications]

    def _stored(self, setting: Setting) -> dict[int, Outcome]:
        if self._database is None:
            return {}
        return stored_outcomes(self._database, setting.digest(self._scenario.scenario_id))

    def _simulate(self, setting: Setting, replications: list[int]) -> dict[int, Outcome]:
        scenario = self.question.scenario
        pending = {
            self._workers.submit(run, scenario, setting, number, self._check): number
            for number in replications
        }
        finished = {}
        for future in as_completed(pending):
            number = pending[future]
            finished[number] = outcome = future.result()
            if self._database is not None:
                add_runs(self._database, [RunRecord.of(self._scenario, setting, number, outcome)])
            self.simulated += 1
            self._bar.update()
        return finished

    def _check(self, _requests: int) -> None:
        if self.abandoned.is_set():
            raise _Abandoned


@contextmanager
def open_trials(
    question: Question, database: Database | None, cores: int, progress: bool
) -> Iterator[Trials]:
    workers = ThreadPoolExecutor(cores)
    with tqdm(unit=" runs", leave=False, disable=None if progress else True) as bar:
        trials = Trials(question, database, workers, bar)
        try:
            yield trials
        finally:
            trials.abandoned.set()
            workers.shutdown(cancel_futures=True)
