"""Simulating one batch. A worker writes files of its own, and never opens the database."""

import json
import secrets
import time
import traceback
from functools import cache

from ridepool.base.errors import InputError
from ridepool.model.scenario import Scenario
from ridepool.model.scenario_file import load_scenario
from ridepool.simulator import run as simulator
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.study.batches import read_batch
from ridepool.study.folder import BATCHES, network_file
from ridepool.study.tasks import RunTask, Task

PROGRESS_SECONDS = 1.0


@cache
def _scenario(source: str) -> Scenario:
    return load_scenario(network_file(source))


class _Worker:
    def __init__(self, batch: str) -> None:
        # Under a name of its own, since a killed study's worker may still be writing too.
        self._batch, self.part = batch, f"jsonl.{secrets.token_hex(4)}.part"
        self._finished_seconds = self._task_seconds = 0.0  # both as expected, not as measured
        self._task_started = self._reported = 0.0

    def perform(self, task: Task, seconds: float) -> None:
        """A failure is recorded, and costs no other task."""
        self._task_started, self._task_seconds = time.monotonic(), seconds
        try:
            if isinstance(task, RunTask):
                self._simulate(task)
            else:
                task.answer(_scenario(task.source), self._simulate)
        except OSError:
            raise  # the disk's fault, and the next task would meet it too
        except Exception as error:
            traceback.print_exc()
            cause = str(error) if isinstance(error, InputError) else repr(error)
            self._append("failed", json.dumps([str(task), " ".join(cause.split())]))
        self._finished_seconds += seconds
        self._task_seconds = 0.0

    def _simulate(self, run: RunTask) -> Outcome:
        scenario = _scenario(run.source)
        outcome = simulator.run(scenario, run.setting, run.replication, self._report_now_and_then)
        scenario_record = ScenarioRecord.of(scenario, run.label)
        record = RunRecord.of(scenario_record, run.setting, run.replication, outcome)
        self._append(self.part, record.to_json())
        return outcome

    def _report_now_and_then(self, _requests: float) -> None:
        if time.monotonic() - self._reported > PROGRESS_SECONDS:
            self.report()

    def report(self) -> None:
        self._reported = time.monotonic()
        spent, expected = self._reported - self._task_started, self._task_seconds
        # A task that overruns its estimate keeps creeping on, and never looks finished.
        begun = expected and expected * spent / max(expected, spent + expected / 4)
        self._append("progress", f"{self._finished_seconds + begun:.3f}")

    def _append(self, suffix: str, line: str) -> None:
        with (BATCHES / f"{self._batch}.{suffix}").open("a", encoding="utf-8") as file:
            file.write(line + "\n")


def simulate_batch(batch: str) -> None:
    """Append each run to a file as it finishes, so that a kill costs one run at most."""
    worker, tasks = _Worker(batch), read_batch(BATCHES / f"{batch}.tasks")
    worker.report()
    simulator.compile_kernels(task.dispatcher_name for _, task in tasks)
    for seconds, task in tasks:
        worker.perform(task, seconds)
    worker.report()
    finished = BATCHES / f"{batch}.{worker.part}"
    finished.touch()  # every run may have failed
    finished.replace(BATCHES / f"{batch}.jsonl")
