"""Simulating one batch. A worker writes files of its own, and never opens the database."""

import time
import traceback
from functools import cache

from ridepool.errors import InputError
from ridepool.scenario import Scenario
from ridepool.scenario_file import load_scenario
from ridepool.simulator import run as simulator
from ridepool.simulator.outcome import Outcome
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.study.batches import read_batch
from ridepool.study.folder import Attempt, network_file
from ridepool.study.tasks import Run, Task

PROGRESS_SECONDS = 0.5


@cache
def _scenario(place: str) -> Scenario:
    return load_scenario(network_file(place))


def simulate_batch(attempt: Attempt, batch: str) -> None:
    """Append each run to the batch file as it finishes, so that a kill costs one run at most."""
    done, reported = 0.0, 0.0

    def simulate(run: Run) -> Outcome:
        scenario = _scenario(run.place)
        outcome = simulator.run(scenario, run.setting, run.replication)
        scenario_record = ScenarioRecord.of(scenario, run.label)
        record = RunRecord.of(scenario_record, run.setting, run.replication, outcome)
        append("jsonl", record.to_json())
        return outcome

    def append(suffix: str, line: str) -> None:
        with attempt.batch_file(batch, suffix).open("a", encoding="utf-8") as file:
            file.write(line + "\n")

    def perform(task: Task) -> None:
        if isinstance(task, Run):
            simulate(task)
        else:
            task.answer(_scenario(task.place), simulate)

    for seconds, task in read_batch(attempt.batch_file(batch, "tasks")):
        try:
            perform(task)
        except OSError:
            raise  # the disk's fault, and the next task would meet it too
        except Exception as error:
            traceback.print_exc()
            cause = str(error) if isinstance(error, InputError) else repr(error)
            append("failed", f"{task}: {' '.join(cause.split())}")
        done += seconds
        if time.monotonic() - reported > PROGRESS_SECONDS:
            reported = time.monotonic()
            append("progress", str(done))
    append("progress", str(done))
