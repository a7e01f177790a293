"""One invocation of the workflow, in Snakemake's main process.

This process alone holds the folder's lock and stores the batches. Its short steps run in
threads, which spares each a start-up of several seconds, and they die with it.
"""

import os
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

from filelock import FileLock, Timeout

from ridepool.base.errors import InputError
from ridepool.base.phrases import counted
from ridepool.model.scenario_file import save_scenario
from ridepool.store.connection import finish_writing
from ridepool.store.database import Database
from ridepool.study import folder
from ridepool.study.batches import write_json
from ridepool.study.config import Config
from ridepool.study.console import ProgressDisplay, roughly, runs_and_searches, say
from ridepool.study.folder import DATABASE, LOGS, REPORT, Attempt
from ridepool.study.ingest import ingest
from ridepool.study.jobs import SUPERVISOR, read_plan
from ridepool.study.missing import Needs, find_needs
from ridepool.study.planning import Workers, plan_attempt
from ridepool.study.problems import left_problem, plain_errors
from ridepool.study.seal import is_drawn, seal, sealed_attempt
from ridepool.study.study import Study, open_source, open_study

FAILURES_SHOWN = 10


class FailedRuns(Exception):
    """Some runs failed, through no fault of the config. The message lists them."""


class Session:
    def __init__(self, config: Config, dry_run: bool = False) -> None:
        self.config = config
        self.problem: InputError | FailedRuns | None = None
        self._one_step = threading.Lock()
        self._progress: ProgressDisplay | None = None
        self._needs: Needs | None = None
        self._simulated = 0
        with plain_errors():
            if not dry_run:
                self._lock = _lock_folder()
            self.attempt = sealed_attempt(config) or Attempt(secrets.token_hex(4))
            if not dry_run and not is_drawn(self.attempt):
                for stamp in self.attempt.folder.glob("drawn-*"):
                    stamp.unlink()

    @cached_property
    def _study(self) -> Study:
        return open_study(self.config)

    @cached_property
    def _database(self) -> Database:
        return Database(DATABASE, write=True)

    def start(self) -> None:
        os.environ[SUPERVISOR] = str(os.getpid())
        with plain_errors():
            LOGS.mkdir(exist_ok=True)
            self.attempt.folder.mkdir(parents=True, exist_ok=True)
            self.attempt.file("problem").unlink(missing_ok=True)
            self.attempt.running.touch()

    @contextmanager
    def _step(self) -> Iterator[None]:
        with self._one_step:
            try:
                with plain_errors():
                    yield
            except (InputError, FailedRuns) as error:
                self.problem = self.problem or error
                self.stop_jobs()
                raise

    def build_network(self, key: str) -> None:
        with self._step():
            scenario = open_source(self.config, key)
            save_scenario(scenario, folder.network_file(key))
            for note in scenario.notes:
                say(f"{scenario.network.name}: {note}")

    def plan_batches(self, workers: Workers) -> None:
        with self._step():
            study = self._study  # before the database, which a mistake must leave untouched
            needs = self._needs = plan_attempt(study, self._database, self.attempt, workers)
            if needs.tasks:
                busy = min(workers.count, len(read_plan(self.attempt)["batch_seconds"]))
                say(
                    f"Simulating {runs_and_searches(needs.runs, needs.searches)}: about "
                    f"{roughly(needs.seconds / busy)} on {counted(busy, 'core')}."
                )
                self._progress = ProgressDisplay(self.attempt, needs.seconds)
                self._progress.start()

    def ingest_batch(self, batch: str) -> None:
        with self._step():
            self._simulated += ingest(self._database, self.attempt.batch_file(batch, "jsonl"))

    def check_runs(self) -> None:
        """No analysis of a study with gaps. Also answers the searches from their stored runs."""
        with self._step():
            self._stop_progress()
            self._raise_failures()
            needs = self._needs
            if needs is None or needs.tasks:
                needs = find_needs(self._study, self._database)
            if needs.tasks:
                raise InputError("Some runs were lost on their way to the database. Run again.")
            write_json(self.attempt.file("answers.json"), needs.answers)
            say(f"Simulated {counted(self._simulated, 'run')}.")

    def _raise_failures(self) -> None:
        failures = [
            f"  {line}"
            for path in self.attempt.batch_files("failed")
            for line in path.read_text(encoding="utf-8", errors="replace").splitlines()
        ]
        if failures:
            raise FailedRuns(
                f"{counted(len(failures), 'run')} failed; see {folder.BATCH_LOGS}. The others are "
                "stored. Run again to retry, or take these out of the config:\n"
                + "\n".join(failures[:FAILURES_SHOWN])
            )

    def seal_results(self) -> None:
        with self._step():
            seal(self.attempt, self.config)

    def stop_jobs(self) -> None:
        with suppress(OSError):
            self.attempt.running.unlink()

    def close(self) -> None:
        self.stop_jobs()
        self._stop_progress()
        finish_writing(DATABASE)
        self._lock.release()

    def _stop_progress(self) -> None:
        if self._progress:
            self._progress.stop()

    def succeed(self) -> None:
        self.close()
        if self.attempt.drawn.exists():
            advice = "SELECT description FROM findings WHERE name LIKE 'advice%' ORDER BY name"
            for (sentence,) in Database(DATABASE).rows(advice):
                say(f"Note: {sentence}")
            reports = [REPORT, *map(folder.sizing_report, self.config.sizings)]
            say(f"Done. The results are in {DATABASE}; open {', '.join(map(str, reports))}.")

    def fail(self) -> None:
        """Store what the jobs had finished, and find out what went wrong."""
        self.stop_jobs()
        self._stop_progress()
        if left := left_problem(self.attempt):
            self.problem = self.problem or InputError(left)
        with suppress(InputError), self._step():
            folder.check_writable()
            for path in self.attempt.batch_files("jsonl"):
                ingest(self._database, path)


def _lock_folder() -> FileLock:
    """A lock of the operating system, which goes with the process however that ends."""
    folder.check_writable()
    lock = FileLock(folder.LOCK, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            "Another study is running in this folder. Wait for it, or follow it with "
            "`ridepool status`."
        ) from None
    return lock
