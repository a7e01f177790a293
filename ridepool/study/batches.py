"""Dividing tasks into batches by expected cost, and a batch's list of tasks as a file."""

import heapq
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ridepool.base.whole_files import write_whole
from ridepool.study.folder import PLAN
from ridepool.study.tasks import Task, task_from_dict

# A batch costs about a second to start here, and a wait in the queue on a cluster.
START_SECONDS = 1.0
LOCAL_BATCH_SECONDS = 20.0
CLUSTER_BATCH_SECONDS = 300.0
SHORTEST_BATCH_SECONDS = 4.0
MAX_BATCHES_PER_WORKER = 16
MAX_BATCHES = 1_000
_OVERHEAD_SECONDS = 1e-3  # of any task, so that runs which end at once are spread too


class Costed(NamedTuple):
    seconds: float
    task: Task


Batch = list[Costed]


def batch_sizes(seconds: float, workers: int, cluster: bool = False) -> list[float]:
    """The seconds of work for each batch: equal shares, of which the last round is cut finer.

    Costs are only estimates. The short batches at the end go to whichever worker is ahead.
    """
    if cluster:
        count = math.ceil(seconds / CLUSTER_BATCH_SECONDS)
    elif seconds < workers * START_SECONDS:
        count = math.ceil(seconds / START_SECONDS)
    else:
        count = workers * math.ceil(seconds / workers / LOCAL_BATCH_SECONDS)
    count = max(1, min(count, workers * MAX_BATCHES_PER_WORKER, MAX_BATCHES))
    sizes = [seconds / count] * count
    while not cluster and 1 < workers <= count and sizes[-1] / 2 >= SHORTEST_BATCH_SECONDS:
        sizes[-workers:] = [sizes[-1] / 2] * (2 * workers)
    return sizes


def balance(tasks: Sequence[Costed], sizes: Sequence[float]) -> list[Batch]:
    """Give the longest remaining task to the batch with most room. The longest batch is first.

    Equal batches then hold a similar mix, so errors in the expected costs hit them all alike,
    and the short batches hold only short tasks.
    """
    batches: list[Batch] = [[] for _ in sizes]
    excess = sorted((-size, number) for number, size in enumerate(sizes))
    for costed in sorted(tasks, key=lambda costed: -costed.seconds):
        seconds, number = excess[0]
        batches[number].append(costed)
        heapq.heapreplace(excess, (seconds + costed.seconds + _OVERHEAD_SECONDS, number))
    return sorted(filter(None, batches), key=seconds_of, reverse=True)


def seconds_of(batch: Batch) -> float:
    return sum(costed.seconds for costed in batch)


def write_batch(path: Path, batch: Batch) -> None:
    write_whole(path, json.dumps([(seconds, task.to_dict()) for seconds, task in batch]))


def read_batch(path: Path) -> Batch:
    return [Costed(cost, task_from_dict(task)) for cost, task in json.loads(path.read_bytes())]


def read_plan() -> dict[str, Any]:
    """`seconds` for each batch, `megabytes` for a worker, runs `stored` before, `estimate`."""
    return json.loads(PLAN.read_bytes())
