"""Running small studies in tests: as real processes, or step by step in this one."""

import os
import subprocess
import sys
import time
from pathlib import Path

import yaml

from ridepool.store.database import Database
from ridepool.study import jobs
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE, network_file
from ridepool.study.planning import Workers
from ridepool.study.session import Session

RIDEPOOL = [sys.executable, "-m", "ridepool"]
NUMBERS = """SELECT setting_id, replication, status, requests, efficiency, p_delay, mean_wait
             FROM runs ORDER BY 1, 2"""
PATIENCE = 600  # seconds; only a hang takes this long


def sweep(**changes):
    """Eight short runs, unless changed. None takes a key out."""
    keys = {
        "networks": ["ring_25"],
        "fleet_sizes": [4, 8],
        "loads": [1, 2],
        "capacities": [4, "unlimited"],
        "requests": 2000,
    }
    return {key: value for key, value in (keys | changes).items() if value is not None}


def write_config(folder, sections=None, **changes):
    path = Path(folder, "config.yaml")
    path.write_text(yaml.safe_dump(sections or {"sweeps": {"demo": sweep(**changes)}}))
    return path


def start(folder, *words, command=(*RIDEPOOL, "run"), **environment):
    return subprocess.Popen(
        [*command, *words],
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def finish(process):
    """The exit status and everything printed, which is never a traceback."""
    output, _ = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in output, output
    return process.returncode, output


def run(folder, *words, **options):
    return finish(start(folder, *words, **options))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def rows(sql, folder="."):
    return Database(Path(folder) / DATABASE).rows(sql)


def step_through(workers=2, after_batch=lambda path: None, config="config.yaml"):
    """The rules' steps up to the seal, in the current folder. Returns the runs simulated."""
    from ridepool.study.worker import simulate_batch

    session = Session(load_config(Path(config)))
    attempt, simulated = session.attempt, 0
    try:
        session.start()
        for key in session.config.sources:
            network_file(key).parent.mkdir(exist_ok=True)
            session.build_network(key)
        session.plan_batches(Workers(workers, cluster=False))
        for batch in map(str, range(len(jobs.read_plan(attempt)["batch_seconds"]))):
            simulate_batch(attempt, batch)
            simulated += len(attempt.batch_file(batch, "jsonl").read_bytes().splitlines())
            after_batch(attempt.batch_file(batch, "jsonl"))
            session.ingest_batch(batch)
        session.check_runs()
        session.seal_results()
    finally:
        session.close()
    return simulated
