"""Query and merge with 100,000 stored runs.

The outcomes are made up, as only their number matters. Run: python benchmarks/database.py
"""

import argparse
import itertools
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from ridepool.simulator.measuring.outcome import MEASUREMENTS, Outcome
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.merging import merge
from ridepool.store.queries import run_query
from ridepool.store.records import RunRecord, ScenarioRecord
from ridepool.store.runs import add_runs, stored_runs
from ridepool.store.sweeps import SweepSetting, content_digest, set_sweeps

QUERIES = {
    "results, by network and load": "SELECT * FROM results WHERE network = 'net_3' AND load = 2",
    "results, by network": "SELECT * FROM results WHERE network = 'net_3'",
    "results, by capacity and fleet": "SELECT * FROM results WHERE capacity = 4 AND fleet_size = 9",
    "results, by efficiency": "SELECT * FROM results WHERE efficiency > 0.99",
    "sweep_results, by network and load": (
        "SELECT * FROM sweep_results WHERE network = 'net_3' AND load = 2"
    ),
}


def made_up_study(size: int, replications: int) -> tuple[list[SweepSetting], list[RunRecord]]:
    draw = random.Random(0).random
    scenarios = [
        ScenarioRecord(f"{number:032x}", f"net_{number}", "uniform", 25, 100, 25, 2.5, False)
        for number in range(10)
    ]
    grid = itertools.product(range(1, size + 1), scenarios, range(1, 11), range(1, 11))
    members = [
        SweepSetting("grid", scenario, Setting(fleet_size, load / 2, capacity), replications)
        for fleet_size, scenario, load, capacity in itertools.islice(grid, size // replications)
    ]

    def outcome() -> Outcome:
        return Outcome.from_dict({"status": "steady", **{name: draw() for name in MEASUREMENTS}})

    records = [
        RunRecord.of(member.scenario, member.setting, replication, outcome())
        for member in members
        for replication in range(replications)
    ]
    return members, records


def report(label: str, action: Callable[[], object]) -> None:
    start, used = time.perf_counter(), sum(os.times()[:4])
    action()
    elapsed, used = time.perf_counter() - start, sum(os.times()[:4]) - used
    print(f"{label:<52}{elapsed:7.2f} s{used:8.2f} s of CPU", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--replications", type=int, default=1, help="2 is the worst case")
    arguments = parser.parse_args()
    members, records = made_up_study(arguments.runs, arguments.replications)
    with TemporaryDirectory() as folder:
        database = Database(Path(folder, "ridepool.sqlite"), write=True)
        report(f"store {len(records):,} runs", lambda: add_runs(database, records))
        report("record the sweeps", lambda: set_sweeps(database, members))
        report("record them again, unchanged", lambda: set_sweeps(database, members))
        report("list the stored runs", lambda: stored_runs(database))
        report("digest of sweep_results", lambda: content_digest(database, "sweep_results"))
        for label, sql in QUERIES.items():
            report(f"query {label}", partial(run_query, database, sql))
        command = [sys.executable, "-m", "ridepool", "sql", "--database", str(database.path)]
        command.append(QUERIES["results, by network and load"])
        whole = partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)
        report("the first query as `ridepool sql`, with start-up", whole)
        empty = Database(Path(folder, "empty.sqlite"), write=True)
        report("merge into an empty database", lambda: merge(empty, Database(database.path)))
        report("merge again", lambda: merge(empty, Database(database.path)))
        print(f"{'size of the file':<52}{database.path.stat().st_size / 1e6:7.0f} MB")


if __name__ == "__main__":
    main()
