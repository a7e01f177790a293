"""What a running study tells its user: short messages, and progress with the time left."""

import logging
import os
import sys
import threading
import time
from contextlib import suppress
from datetime import datetime

from tqdm import tqdm

from ridepool.base.phrases import counted
from ridepool.study.folder import LOGS, Attempt

BAR_SECONDS = 0.5
LINE_SECONDS = 30.0  # between lines of progress in a file or a pipe


def say(message: str) -> None:
    """Print above the progress bar, and keep a copy in the log."""
    with suppress(OSError):  # a closed pipe must not end the study
        tqdm.write(message, file=sys.stderr)
    with suppress(OSError), (LOGS / "run.log").open("a", encoding="utf-8") as log:
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S} {message}", file=log)


def runs_and_searches(runs: int, searches: int) -> str:
    counts = {"run": runs, "fleet search": searches}
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def roughly(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


class ProgressDisplay:
    """Follows the workers' progress files, which count expected seconds of finished work."""

    def __init__(self, attempt: Attempt, total: float) -> None:
        self._attempt, self._total = attempt, total
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._follow, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _share(self) -> float:
        done = 0.0
        for path in self._attempt.batch_files("progress"):
            with suppress(OSError, ValueError, IndexError):
                done += float(path.read_text().split()[-1])
        return min(done / self._total, 1.0) if self._total else 0.0

    def _follow(self) -> None:
        terminal = sys.stderr.isatty() and os.get_terminal_size(sys.stderr.fileno()).columns > 0
        layout = "Simulating {percentage:3.0f}% |{bar}| {desc}"
        started = time.monotonic()
        with tqdm(total=1.0, bar_format=layout, disable=not terminal, leave=False) as bar:
            while not self._stopped.wait(BAR_SECONDS if terminal else LINE_SECONDS):
                share, elapsed = self._share(), time.monotonic() - started
                if not self._attempt.file("compiled").exists():
                    started, note = time.monotonic(), "compiling the simulator"
                elif share:
                    note = f"about {roughly(elapsed * (1 - share) / share)} left"
                else:
                    note = "waiting for the first results"
                bar.n = share
                bar.set_description_str(note)
                if not terminal:
                    say(f"Simulating: {share:.0%}, {note}.")


class SnakemakeFilter(logging.Filter):
    """Keeps Snakemake's account of each job off the screen; its own log file still has it."""

    def __init__(self) -> None:
        super().__init__()
        self._executing = False  # as opposed to listing rules, for example
        self.hold_errors = False  # until it is known whether a plain message explains them
        self.errors: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        self._executing |= getattr(record, "event", None) == "workflow_started"
        if not self._executing:
            return True
        if record.levelno >= logging.ERROR and self.hold_errors:
            self.errors.append(record.getMessage())
            return False
        if message := getattr(record, "rule_msg", None):  # the `message` of a rule that starts
            say(message)
        if str(record.msg).startswith("Nothing to be done"):
            say("Everything is up to date: nothing to simulate, analyse or draw.")
        return record.levelno >= logging.WARNING
