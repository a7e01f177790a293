"""The long steps, each a process: `python -m ridepool.study.jobs STEP ORDER ...`."""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import psutil

from ridepool.base.errors import InputError
from ridepool.base.start_up import shorten_start_up
from ridepool.study.folder import PROBLEM, plain_errors

SUPERVISOR = "RIDEPOOL_SUPERVISOR"  # the main process's id, for jobs on its host


class FailedRuns(InputError):
    """Some runs failed, through no fault of the config."""


@contextmanager
def leaving_problem() -> Iterator[None]:
    """Leaves the plain message for `ridepool run`, which may be another process or host."""
    try:
        with plain_errors():
            yield
    except InputError as error:
        with suppress(OSError), PROBLEM.open("x", encoding="utf-8") as file:  # the first counts
            json.dump([str(error), 1 if isinstance(error, FailedRuns) else 2], file)
        raise


def _exit_when_unwanted(order: Path) -> None:
    """Jobs outlive a killed Snakemake. On another host, the next plan ends them."""
    try:
        supervisor = psutil.Process(int(os.environ.get(SUPERVISOR) or os.getpid()))
        given = order.stat().st_mtime_ns
        while order.stat().st_mtime_ns == given and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    finally:
        os._exit(1)


def main(step: str, order: str, *arguments: str) -> None:
    shorten_start_up()
    # Ctrl-C ends the process outright, so it can never be recorded as a run's failure.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_when_unwanted, args=[Path(order)], daemon=True).start()
    module, _, function = step.rpartition(".")  # each imports only the libraries that it needs
    try:
        with leaving_problem():
            getattr(import_module(f"ridepool.study.{module}"), function)(*arguments)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(*sys.argv[1:])
