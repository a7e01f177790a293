import random

import pytest

from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.study.batches import Costed, balance, batch_sizes, read_batch, seconds_of, write_batch
from ridepool.study.tasks import RunTask, SearchTask


def runs_costing(seconds):
    return [
        Costed(cost, RunTask("key", "ring", Setting(1, 1), n)) for n, cost in enumerate(seconds)
    ]


def test_batches_are_even_hold_every_task_once_and_start_with_the_longest():
    generator = random.Random(1)
    tasks = runs_costing(generator.lognormvariate(-2, 1.5) for _ in range(3000))
    batches = balance(tasks, [seconds_of(tasks) / 16] * 16)
    totals = list(map(seconds_of, batches))
    assert sorted(task.replication for batch in batches for _, task in batch) == list(range(3000))
    assert totals == sorted(totals, reverse=True)
    assert totals[0] < 1.02 * totals[-1]
    assert all(batch[0].seconds == max(cost for cost, _ in batch) for batch in batches)


def test_no_batch_is_empty():
    assert list(map(len, balance(runs_costing([0, 0, 0]), [0] * 8))) == [1, 1, 1]
    assert balance([], [0]) == []


@pytest.mark.parametrize(
    ("seconds", "workers", "cluster", "sizes"),
    [
        (0, 2, False, [0]),
        (3, 64, False, [1] * 3),
        (80, 1, False, [20] * 4),
        (80, 2, False, [20, 20, 10, 10, 5, 5, 5, 5]),
        (3600, 50, True, [300] * 12),
    ],
)
def test_batch_sizes(seconds, workers, cluster, sizes):
    assert batch_sizes(seconds, workers, cluster) == sizes


def test_the_short_batches_at_the_end_get_the_short_tasks():
    batches = balance(runs_costing([10] * 4 + [1] * 40), batch_sizes(80, 2))
    assert list(map(seconds_of, batches)) == [20, 20, 10, 10, 5, 5, 5, 5]
    assert {cost for batch in batches[-4:] for cost, _ in batch} == {1}


def test_a_batch_survives_its_file(tmp_path):
    known = {7: Outcome("steady", efficiency=0.7)}
    batch = [
        Costed(1.5, RunTask("key", "town", Setting(3, 0.1, 4, Detour(600, 1.5, 300), seed=9), 2)),
        Costed(
            0.5, SearchTask("key", "town", 9.5, None, 0.75, "regular", 1, Protocol(), 300, known)
        ),
    ]
    write_batch(tmp_path / "0.tasks", batch)
    assert read_batch(tmp_path / "0.tasks") == batch
