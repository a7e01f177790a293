"""Running small studies in tests: as real processes, or step by step in this one."""

import os
import subprocess
import sys
import time
from pathlib import Path

import yaml

from ridepool.store.database import Database
from ridepool.study import changes, planning, products
from ridepool.study.batches import read_plan
from ridepool.study.config import load_config
from ridepool.study.folder import BATCHES, DATABASE
from ridepool.study.ingest import insert
from ridepool.study.study import open_study
from ridepool.study.worker import simulate_batch
from tests.forking import run_module

RIDEPOOL = [sys.executable, "-m", "ridepool"]
RUN = (*RIDEPOOL, "run")
SNAKEMAKE = (sys.executable, "-m", "snakemake")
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


def start(folder, *words, command=RUN, **environment):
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


def run(folder, *words, command=RUN, **environment):
    """As `start` and `finish`, but forked where the command allows it."""
    if environment or command[:2] != (sys.executable, "-m"):
        return finish(start(folder, *words, command=command, **environment))
    status, output = run_module(command[2], [*command[3:], *words], folder, PATIENCE)
    assert "Traceback" not in output, output
    return status, output


def wait_until(condition, process=None):
    """Fails at once if the process that should bring it about has ended."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        assert process is None or process.poll() is None, process.communicate()[0]
        time.sleep(0.02)


def rows(sql, folder="."):
    return Database(Path(folder) / DATABASE).rows(sql)


def step_through(workers=2, after_batch=lambda path: None, config="config.yaml"):
    """The rules' steps up to `check_runs`, in the current folder. Returns the runs simulated."""
    config, simulated = load_config(Path(config)), 0
    changes.note_changes(config)
    for key in config.sources:
        products.generate_network(config, key)
    study = open_study(config)
    planning.plan(study, workers, cluster=False)
    for batch in range(len(read_plan()["seconds"])):
        simulate_batch(str(batch))
        path = BATCHES / f"{batch}.jsonl"
        simulated += len(path.read_bytes().splitlines())
        after_batch(path)
        insert(path)
    planning.check_runs(study)
    return simulated
