"""Planning an attempt: store what earlier ones left, find what is missing, write the batches."""

import shutil
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ridepool.base.phrases import counted
from ridepool.figures.manifest import remove_figures
from ridepool.simulator.dispatchers import PAPERS_DISPATCHER
from ridepool.store.database import Database
from ridepool.store.sweeps import set_sweeps
from ridepool.study.batches import balance, batch_sizes, seconds_of, write_batch, write_json
from ridepool.study.console import say
from ridepool.study.folder import BATCH_LOGS, FIGURES, NETWORKS, Attempt
from ridepool.study.ingest import ingest, waiting_files
from ridepool.study.missing import Needs, find_needs
from ridepool.study.study import Study
from ridepool.study.tasks import RunTask

BASE_MEGABYTES = 1_000  # a worker on the paper's networks needs under 400


@dataclass(frozen=True)
class Workers:
    count: int
    cluster: bool


def plan_attempt(study: Study, database: Database, attempt: Attempt, workers: Workers) -> Needs:
    _clear_earlier_attempts(study, database, attempt)
    remove_figures(FIGURES)  # they show the old config, and this attempt may not get to the end
    set_sweeps(database, chain(*study.settings.values()), study.config.title)

    needs = find_needs(study, database)
    batches = balance(needs.tasks, batch_sizes(needs.seconds, workers.count, workers.cluster))
    attempt.batch_file(0, "tasks").parent.mkdir(exist_ok=True)
    for number, batch in enumerate(batches):
        write_batch(attempt.batch_file(number, "tasks"), batch)
    dispatchers = {
        (task.setting.dispatcher if isinstance(task, RunTask) else PAPERS_DISPATCHER).name
        for _, task in needs.tasks
    }
    plan = {
        "batch_seconds": list(map(seconds_of, batches)),
        "megabytes": _megabytes(study),
        "kernels": sorted(dispatchers),
        "sources": {record.network: key for key, record in study.records.items()},
        "sizings": {name: _sizing_job(study, name) for name in study.config.sizings},
    }
    write_json(attempt.file("plan.json"), plan)
    return needs


def _clear_earlier_attempts(study: Study, database: Database, attempt: Attempt) -> None:
    earlier = [other for other in Attempt.existing() if other != attempt]
    for other in earlier:
        other.running.unlink(missing_ok=True)
    if recovered := sum(ingest(database, path) for path in waiting_files()):
        say(f"Stored {counted(recovered, 'run')} that an interrupted study had finished.")
    for other in earlier:
        shutil.rmtree(other.folder, ignore_errors=True)
    shutil.rmtree(BATCH_LOGS, ignore_errors=True)
    for path in NETWORKS.iterdir():
        if path.stem not in study.scenarios:
            path.unlink()


def _megabytes(study: Study) -> int:
    """What a worker may need: it can meet every network, each with its travel-time table."""
    cells = sum(record.stops * record.nodes for record in study.records.values())
    return BASE_MEGABYTES + 4 * cells // 10**6


def _sizing_job(study: Study, name: str) -> tuple[str, dict[str, Any]]:
    sizing = study.config.sizings[name]
    source = sizing.sources[sizing.network].key
    question = sizing.question_on(study.scenarios[source])
    dispatcher = question["dispatcher"]
    return source, question | {"dispatcher": (dispatcher.name, vars(dispatcher))}
