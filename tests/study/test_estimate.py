"""The announced time, on a machine of a given speed. Nothing here is timed."""

import json
import os
from dataclasses import replace
from itertools import count

import pytest

from ridepool.cli.main import main
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers import compiled
from ridepool.simulator.run import compile_kernels
from ridepool.simulator.setting import Setting
from ridepool.study import costs, estimate
from ridepool.study.batches import Costed, read_plan
from ridepool.study.config import load_config
from ridepool.study.console import roughly
from ridepool.study.folder import DEFAULT_CONFIG, FIGURES
from ridepool.study.missing import Needs
from ridepool.study.products import note_finished
from ridepool.study.status import study_status
from ridepool.study.study import open_study
from ridepool.study.targets import table_file, wanted_figures
from tests.study.harness import step_through, sweep, write_config

TAXIS = sweep(dispatcher="detour", fleet_sizes=4, capacities=4)
STUDY = {"sweeps": {"demo": sweep(), "taxis": TAXIS}}
ANALYSES = costs.ANALYSIS_PER_NETWORK


@pytest.fixture
def reference(folder, monkeypatch):
    """The reference machine, with everything compiled."""
    monkeypatch.setattr(costs, "slowness", lambda: 1)
    monkeypatch.setattr(compiled, "is_compiled", lambda name: True)
    write_config(folder, STUDY)


def status(cores=2):
    return study_status(load_config(DEFAULT_CONFIG), cores)


def pretend_to_finish():
    step_through()
    config = load_config(DEFAULT_CONFIG)
    files = [f"{name}.{kind}" for name in wanted_figures(config) for kind in ("png", "pdf", "csv")]
    for path in [table_file("findings"), *(FIGURES / name for name in [*files, "report.html"])]:
        path.parent.mkdir(exist_ok=True)
        path.touch()
    note_finished(config)


def products():
    """The seconds for analyses and figures."""
    found = status(cores=1)
    runs = sum(each["runs"] for each in found.sweeps.values())
    fixed = costs.START + costs.FINISH + runs * (costs.START_PER_RUN + costs.FINISH_PER_RUN)
    return pytest.approx(
        found.seconds - fixed - found.cpu_seconds - costs.BATCH * bool(found.missing_runs)
    )


@pytest.mark.usefixtures("reference")
class TestOnTheReferenceMachine:
    def test_status_and_run_announce_the_same_time(self, capsys):
        seconds = status(cores=1).seconds
        words = f"about {roughly(seconds)} on 1 core with analysis and figures."
        assert main(["status", "--cores", "1"]) == 0
        assert f"Missing: 10 runs, {words}" in capsys.readouterr().out
        step_through(workers=1)
        assert f"Simulating 10 runs: {words}" in capsys.readouterr().err
        assert estimate.Estimate(**read_plan()["estimate"]).seconds == pytest.approx(seconds)

    def test_a_machine_half_as_fast_takes_twice_as_long(self, monkeypatch):
        before = status()
        monkeypatch.setattr(costs, "slowness", lambda: 2)
        assert status().seconds == pytest.approx(2 * before.seconds)
        assert status().cpu_seconds == pytest.approx(2 * before.cpu_seconds)

    def test_only_what_is_not_compiled_counts(self, monkeypatch):
        warm = status().seconds
        monkeypatch.setattr(compiled, "is_compiled", lambda name: name == "no-delay")
        assert status().seconds - warm == pytest.approx(costs.dispatcher_cost("detour").compiling)

    @pytest.mark.parametrize(
        ("batches", "cores", "rounds", "seconds"),
        [([10] * 8, 4, 2, 20), ([10] * 8, 1, 8, 80), ([50, 10, 10], 2, 1, 50), ([10], 64, 1, 10)],
    )
    def test_cores_share_the_batches_but_not_one_batch(self, batches, cores, rounds, seconds):
        study = open_study(load_config(DEFAULT_CONFIG))
        found = estimate.estimate(study, Needs(), [[Costed(each, None)] for each in batches], cores)
        assert found.simulating == pytest.approx(seconds + rounds * costs.BATCH)

    def test_a_rerun_counts_only_what_its_runs_will_change(self, folder):
        assert products() == ANALYSES + 5 * costs.FIGURE
        pretend_to_finish()
        assert (status().up_to_date, status().seconds) == (True, 0)
        write_config(folder, {"sweeps": STUDY["sweeps"] | {"taxis": TAXIS | {"seed": 1}}})
        assert products() == 2 * costs.FIGURE
        (FIGURES / "sweep_demo_collapse.png").unlink()
        assert products() == 3 * costs.FIGURE
        write_config(folder, {"sweeps": STUDY["sweeps"] | {"demo": sweep(seed=1)}})
        assert products() == ANALYSES + 3 * costs.FIGURE

    def test_another_change_gets_an_upper_bound_that_leaves_out_sizings(self, folder):
        pretend_to_finish()
        question = {"network": "ring_25", "rate": 2, "capacities": 4, "efficiency": 0.5}
        write_config(folder, STUDY | {"sizings": {"ask": question}})
        assert products() == ANALYSES + 5 * costs.FIGURE
        assert f"about {roughly(status().seconds)} or less, plus 1 sizing." in str(status())

    def test_json_has_the_seconds(self, capsys):
        assert main(["status", "--json", "--cores", "2"]) == 0
        assert json.loads(capsys.readouterr().out)["seconds"] == status().seconds


def test_slowness_is_the_probes_time_over_the_references(monkeypatch):
    ticks = count(step=3 * costs.PROBE)
    monkeypatch.setattr(costs.time, "thread_time", lambda: next(ticks))
    assert costs.slowness() == pytest.approx(3)


def test_a_run_that_is_known_to_overload_costs_next_to_nothing():
    ring, setting = open_scenario("ring_25"), Setting(100, 3, 4)
    assert costs.run_seconds(replace(setting, load=4), ring) == costs.RUN
    assert costs.run_seconds(setting, ring) > 10 * costs.RUN


@pytest.mark.parametrize("name", costs.DISPATCHER_COSTS)
def test_compiled_kernels_are_found_unless_the_cache_is_empty_or_older(name, tmp_path, monkeypatch):
    compile_kernels([name])
    assert compiled.is_compiled(name)
    monkeypatch.setattr(compiled, "cache_for", lambda module: tmp_path)
    assert not compiled.is_compiled(name)
    (tmp_path / "kernel.nbc").touch()
    os.utime(tmp_path / "kernel.nbc", (0, 0))
    assert not compiled.is_compiled(name)
