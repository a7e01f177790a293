"""The whole workflow as real processes: reruns, kills, and a folder that two runs want."""

import os
import random
import shutil
import signal
import time
from contextlib import suppress
from itertools import pairwise
from types import SimpleNamespace

import psutil
import pytest

from ridepool.base.locations import bundled
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.run import compile_kernels
from ridepool.store.schema import DERIVED_TABLES
from ridepool.study.folder import BATCHES, DATABASE, FIGURES, PLAN, REPORT, SEARCHES
from ridepool.study.ingest import read_runs
from ridepool.study.targets import table_file
from tests.study import harness
from tests.study.harness import NUMBERS, finish, rows, run, start, sweep, wait_until, write_config

KILL_POINTS = int(os.environ.get("RIDEPOOL_KILL_POINTS", 3))
STUDY = {
    "sweeps": {"demo": sweep(fleet_sizes=[3, 6, 12, 24], loads=2, requests=600_000)},
    "required_fleets": {
        "demo": {"networks": "ring_25", "offered_loads": 17.1, "capacities": 4, "requests": 50_000}
    },
}
STAGES = ["starting", "simulating", "analysing", "drawing"]
MILESTONES = [PLAN, SEARCHES, table_file("findings")]  # between the stages
SNAKEMAKE = (*harness.SNAKEMAKE, "--snakefile", str(bundled("Snakefile")))


def numbers(folder):
    derived = [rows(f"SELECT * FROM {view}", folder) for view in ("collapse", "required_fleets")]
    tables = {path.name: path.read_text("utf-8") for path in (folder / FIGURES).glob("*.csv")}
    views = (folder / table_file(view) for view in DERIVED_TABLES)
    return rows(NUMBERS, folder), derived, tables, [path.read_bytes() for path in views]


def finished_runs(folder):
    """Each run in a batch file or the database, with its timing, which no repeat would match."""
    files = (folder / BATCHES).glob("*.jsonl*")
    found = {(*each.key, each.outcome.seconds) for path in files for each in read_runs(path)[0]}
    with suppress(ValueError):  # no database yet
        found.update(rows("SELECT setting_id, replication, seconds FROM runs", folder))
    return found


def living(processes):
    def lives(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    return list(filter(lives, processes))


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    compile_kernels([NoDelay.name])
    folder = tmp_path_factory.mktemp("undisturbed")
    write_config(folder, STUDY)
    times = [time.time()]
    status, output = finish(start(folder, "--cores", "2"))  # as slow to start as a killed one
    assert status == 0, output
    times += [(folder / path).stat().st_mtime for path in MILESTONES] + [time.time()]
    return SimpleNamespace(folder=folder, seconds=[end - begin for begin, end in pairwise(times)])


@pytest.fixture
def finished(undisturbed, tmp_path):
    return shutil.copytree(undisturbed.folder, tmp_path / "a copy {of} it")


def test_a_second_run_does_nothing_under_plain_snakemake_too(finished):
    drawn = (finished / REPORT).stat().st_mtime_ns
    status, output = run(finished, command=SNAKEMAKE)
    assert (status, "Nothing to be done" in output) == (0, True)
    assert (finished / REPORT).stat().st_mtime_ns == drawn


def test_a_deleted_figure_is_redrawn_and_nothing_else_is_redone(finished):
    figure = next((finished / FIGURES).glob("*.png"))
    figure.unlink()
    status, output = run(finished)
    assert (status, figure.exists(), "Analysing" in output) == (0, True, False)


def test_a_restyled_figure_is_redrawn_and_nothing_else_is_redone(finished, tmp_path):
    code = tmp_path / "code"
    for name in ("ridepool", "db", "workflow", "profiles"):
        shutil.copytree(bundled(name), code / name)
    snakefile = shutil.copy(bundled("Snakefile"), code)
    with (code / "ridepool/figures/theme.py").open("a") as theme:
        theme.write("# restyled\n")
    status, output = run(finished, snakefile, "--dry-run", command=SNAKEMAKE[:-1])
    assert status == 0
    assert ("draw_figures" in output, "compute_collapse" in output) == (True, False)


def test_a_changed_config_redraws_the_figures_and_sizes_a_fleet(finished):
    before = finished_runs(finished)
    (finished / FIGURES / "mine.pdf").touch()
    question = {"network": "ring_25", "rate": 2, "capacities": 4, "efficiency": 0.5}
    sweeps = {"renamed": STUDY["sweeps"]["demo"] | {"fleet_sizes": [3, 6]}}
    write_config(finished, {"sweeps": sweeps, "sizings": {"ask": question | {"requests": 2000}}})
    status, output = run(finished)
    assert (status, "Simulating" in output) == (0, False), output
    assert before <= finished_runs(finished)
    assert rows("SELECT DISTINCT fleet_size FROM collapse ORDER BY 1", finished) == [(3,), (6,)]
    assert {path.name.split("_")[1] for path in (finished / FIGURES).glob("*.png")} == {"renamed"}
    assert rows("SELECT name, fleet_size > 0 FROM sizings", finished) == [("ask", 1)]
    assert (finished / "results/sizings/ask.html").exists()
    assert (finished / FIGURES / "mine.pdf").exists()
    assert not (finished / table_file("sweeps/demo")).exists()
    assert "Everything is up to date" in run(finished)[1]


@pytest.mark.parametrize(
    ("command", "networks", "message"),
    [(SNAKEMAKE, "rnig_25", "Did you mean 'ring_25'?"), (None, "torus_24", "square number")],
)
def test_a_mistake_leaves_the_results_untouched(finished, command, networks, message):
    stored = (finished / DATABASE).read_bytes()
    write_config(finished, networks=networks)
    status, output = run(finished, command=command) if command else run(finished)
    assert (status, output.count("ridepool: ")) == (2, 1)
    assert message in output.splitlines()[-1]
    assert (finished / DATABASE).read_bytes() == stored
    assert (finished / REPORT).exists()


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("point", range(KILL_POINTS))
def test_a_killed_study_resumes_to_the_same_numbers(undisturbed, tmp_path, point):
    """Set RIDEPOOL_KILL_POINTS for more points than the three that CI has time for."""
    generator = random.Random(point)
    stage = STAGES.index(
        ["simulating", "starting", "analysing", "simulating", "drawing"][point % 5]
    )
    delay = generator.random() * undisturbed.seconds[stage]
    send, number = [
        (os.kill, signal.SIGKILL),  # its jobs live on
        (os.killpg, signal.SIGINT),  # Ctrl-C
        (os.killpg, signal.SIGKILL),
    ][point % 3]
    write_config(tmp_path, STUDY)
    process = start(tmp_path, "--cores", "2")
    if stage:
        wait_until((tmp_path / MILESTONES[stage - 1]).exists)
    time.sleep(delay)
    kept = finished_runs(tmp_path)
    send(process.pid, number)
    process.wait()

    status, output = run(tmp_path, "--cores", str(generator.randint(1, 3)))
    assert status == 0, output
    assert kept <= finished_runs(tmp_path)
    assert numbers(tmp_path) == numbers(undisturbed.folder)
    print(
        f"{number.name} after {delay:.1f} s of {STAGES[stage]} kept {len(kept)} runs:",
        process.communicate()[0],
    )


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_running_study_can_be_read_refuses_a_second_and_takes_its_jobs_along(tmp_path, number):
    write_config(tmp_path, replications=1000, requests=100_000)
    process = start(tmp_path)
    try:
        wait_until(lambda: len(finished_runs(tmp_path)) >= 3, process)
        assert rows("SELECT count(*) FROM sweep_settings", tmp_path) == [(8,)]
        if number == signal.SIGKILL:
            status, output = run(tmp_path)
            assert (status, "Another study is running" in output) == (2, True)
            for look in ("--rulegraph", "--summary"):
                status, output = run(tmp_path, look, command=SNAKEMAKE)
                assert (status, "simulate_batch" in output) == (0, True), output
        jobs = psutil.Process(process.pid).children(recursive=True)
        kept = finished_runs(tmp_path)
    finally:
        process.send_signal(number)
    status, output = finish(process)
    assert jobs
    wait_until(lambda: not living(jobs))
    assert kept <= finished_runs(tmp_path)
    assert len(finished_runs(tmp_path)) < 8000
    if number == signal.SIGINT:
        assert (status, "the same command resumes" in output) == (130, True)
