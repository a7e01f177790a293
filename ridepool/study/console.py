"""What a running study tells its user: short messages, and progress with the time left."""

import os
import sys
import time
from contextlib import suppress
from datetime import datetime

from tqdm import tqdm

from ridepool.base.errors import counted
from ridepool.study.batches import read_plan
from ridepool.study.folder import BATCHES, LOGS

BAR_SECONDS = 0.5
TICKS_PER_LINE = 60  # of progress in a file or a pipe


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


def show_progress() -> None:
    """Follows the workers' files, which count expected seconds of finished work."""
    while _share_done() is None:
        time.sleep(BAR_SECONDS)
    terminal = sys.stderr.isatty() and os.get_terminal_size(sys.stderr.fileno()).columns > 0
    layout, started = "Simulating {percentage:3.0f}% |{bar}| {desc}", time.monotonic()
    with tqdm(total=1.0, bar_format=layout, disable=not terminal, leave=False) as bar:
        for tick, share in enumerate(iter(_share_done, None), start=1):
            if share:
                note = f"about {roughly((time.monotonic() - started) * (1 / share - 1))} left"
            else:
                started, note = time.monotonic(), "getting ready"
            bar.n = share
            bar.set_description_str(note)
            if not terminal and tick % TICKS_PER_LINE == 0:
                say(f"Simulating: {share:.0%}, {note}.")
            time.sleep(BAR_SECONDS)


def _share_done() -> float | None:
    """None unless batches are being simulated."""
    with suppress(OSError, ValueError, ZeroDivisionError):
        done = [float(("0 " + path.read_text()).split()[-1]) for path in BATCHES.glob("*.progress")]
        return min(sum(done) / sum(read_plan()["seconds"]), 1) if done else None
    return None
