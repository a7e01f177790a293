"""Trouble with files and settings, met by real processes."""

import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from ridepool.base.locations import bundled
from ridepool.store.versions import VERSION_TABLE
from ridepool.study.folder import DATABASE
from ridepool.study.ingest import waiting_files
from tests.study.harness import NUMBERS, RIDEPOOL, rows, run, start, step_through, write_config

UNTIL_STORED = ("--", "--until", "check_runs")
PRIVATE_MOUNTS = ("unshare", "--map-root-user", "--mount", "sh", "-ec")

FAILING_FLEET = """
import sys
if "worker.simulate_batch" in sys.orig_argv:
    from ridepool.simulator import run as simulator
    real = simulator.run
    def run(scenario, setting, *rest):
        if (setting.fleet_size, setting.load, setting.capacity) == (8, 1, 4):
            raise MemoryError
        return real(scenario, setting, *rest)
    simulator.run = run
"""


def with_mounts(folder, script):
    """Run a shell script that may mount file systems which only it sees."""
    try:
        probe = [*PRIVATE_MOUNTS, "mount -t tmpfs tmpfs ."]
        subprocess.run(probe, cwd=folder, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs mount namespaces")
    return run(folder, script.replace("RIDEPOOL", shlex.join(RIDEPOOL)), command=PRIVATE_MOUNTS)


def test_one_failing_setting_is_reported_and_its_batch_is_stored(folder):
    (folder / "fault").mkdir()
    (folder / "fault/sitecustomize.py").write_text(FAILING_FLEET)
    write_config(folder)
    status, output = run(folder, PYTHONPATH=str(folder / "fault"))
    assert status == 1
    assert "ring_25, fleet size 8, load 1, capacity 4, replication 0: MemoryError" in output
    assert len(rows(NUMBERS)) == 7
    assert step_through() == 1


def test_a_new_study_with_no_setting_to_simulate(folder):
    write_config(folder, loads=9, capacities=4, only_below_capacity=True)
    status, output = run(folder, *UNTIL_STORED)
    assert (status, "Simulated 0 runs" in output) == (0, True), output


KILLED_CREATOR = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.executescript(sys.argv[2])
os._exit(0)
"""
UNCOMMITTED = "PRAGMA cache_size = 1; BEGIN; CREATE TABLE runs AS SELECT zeroblob(100000)"


@pytest.mark.parametrize(
    "done", ["PRAGMA journal_mode = wal", f"PRAGMA journal_mode = wal; {UNCOMMITTED}", UNCOMMITTED]
)
def test_a_kill_while_the_database_is_created(folder, done):
    write_config(folder)
    DATABASE.parent.mkdir()
    subprocess.run([sys.executable, "-c", KILLED_CREATOR, DATABASE, done], check=True)
    assert DATABASE.stat().st_size > 0
    status, output = run(folder, *UNTIL_STORED)
    assert status == 0, output
    assert len(rows(NUMBERS)) == 8


def test_a_cut_off_batch_file_keeps_its_whole_runs(folder):
    def cut_and_die(path):
        path.write_bytes(path.read_bytes()[:-40])
        raise KeyboardInterrupt

    write_config(folder)
    with pytest.raises(KeyboardInterrupt):
        step_through(after_batch=cut_and_die)
    status, output = run(folder, *UNTIL_STORED)
    assert status == 0
    assert "cut off or damaged. Kept 7 whole runs" in output
    assert "Simulating 1 run:" in output
    assert len(rows(NUMBERS)) == 8
    assert waiting_files() == []


@pytest.mark.parametrize("message", ["not a database", "newer"])
def test_a_database_that_cannot_be_used_is_left_as_it_is(folder, message):
    write_config(folder)
    DATABASE.parent.mkdir()
    if message == "newer":
        step_through()
        with closing(sqlite3.connect(DATABASE)) as connection, connection:
            connection.execute(f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    else:
        DATABASE.write_text("network,efficiency\n" * 50)
    content = DATABASE.read_bytes()
    status, output = run(folder)
    [line] = output.splitlines()
    assert (status, message in line) == (2, True)
    assert DATABASE.read_bytes() == content


def test_a_read_only_folder(folder):
    write_config(folder)
    step_through()
    status, output = with_mounts(
        folder, "mount --bind -o ro results results; RIDEPOOL status >/dev/null; RIDEPOOL run"
    )
    [line] = output.splitlines()
    assert (status, "read-only" in line) == (2, True)


def test_a_disk_that_fills_up_during_the_run_loses_nothing(folder):
    write_config(folder, replications=400, requests=100)  # about 5 MB of batch files
    (folder / "small").mkdir()
    status, output = with_mounts(
        folder,
        """mount -t tmpfs -o size=3m tmpfs small; cd small
        RIDEPOOL run --config ../config.yaml || status=$?
        cp -r results ..; exit $status""",
    )
    assert (status, output.count("ridepool: ")) == (2, 1), output
    assert "full" in output.splitlines()[-1]
    files = waiting_files()
    finished = len(rows(NUMBERS)) + sum(path.read_bytes().count(b"}\n") for path in files)
    assert finished > 0
    assert step_through() == 3200 - finished


def test_an_error_inside_snakemake_is_shown(folder):
    write_config(folder)
    process = start(folder, "--", "--default-resources", "slurm_partition=all")  # Python's `all`
    assert "Resource must be evaluated" in process.communicate()[0]
    assert process.returncode == 1


def test_the_slurm_script_leaves_an_existing_configuration_alone(tmp_path):
    config = tmp_path / "slurm.conf"
    config.write_text("ClusterName=theirs\n")
    script = ("bash", str(bundled("profiles/slurm/try-one-node.sh")))
    status, output = run(tmp_path, command=script, SLURM_CONF=os.fspath(config))
    assert (status, "leaves a configured Slurm alone" in output) == (2, True)
    assert config.read_text() == "ClusterName=theirs\n"
