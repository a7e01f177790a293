"""Running compiled code on several cores. Kernels release the GIL, so threads suffice."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from threading import Event, Lock
from typing import Any, TypeVar

Result = TypeVar("Result")


def on_threads(
    work: Callable[..., Result],
    tasks: Sequence[tuple[Any, ...]],
    cores: int,
    keep: Callable[[Any, Result], object],
    progress: Callable[[Any], object] = lambda _: None,
) -> None:
    """Calls `work(*task, report)`, and in this thread `keep(task, result)` as each one ends.

    The work reports its progress often, since that is where Ctrl-C or another's error stops it.
    """
    if len(tasks) == 1:  # Ctrl-C reaches this thread at once
        keep(tasks[0], work(*tasks[0], progress))
        return
    abandoned, reporting, workers = Event(), Lock(), ThreadPoolExecutor(cores)

    def report(done: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        with reporting:
            progress(done)

    try:
        pending = {workers.submit(work, *task, report): task for task in tasks}
        for future in as_completed(pending):
            keep(pending[future], future.result())
    finally:
        abandoned.set()
        workers.shutdown(cancel_futures=True)
