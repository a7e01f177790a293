"""Sizing with the real simulator, from the API and the command to the database and the report."""

import json
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import ridepool
from ridepool.cli.main import main
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.sizing.asking import checked_question
from tests.browser import needs_chromium, page_html
from tests.simulator.insertion.places import one_way_town

SMALL = {"rate": 4, "capacities": [1, 4], "efficiency": 0.6, "requests": 3_000}
COMMAND = "size --network city_16 --rate 4 --capacity 1,4 --efficiency 0.6 --requests 3000"
DETOUR = {"dispatcher": "detour", "rebalance": True, "requests": 2_000}


def answers(sizing):
    return [option.to_dict() for option in sizing.options]


def test_the_published_fleets_of_the_torus():
    sizing = ridepool.size("torus_25", rate=48.8, capacities=[1, 2, 8], efficiency=0.75)
    for option, published in zip(sizing.options, [144, 90, 71], strict=True):
        assert option.fleet_size == pytest.approx(published, rel=0.05)
        assert option.predicted_fleet_size == pytest.approx(published, rel=0.2)


def test_neither_cores_nor_stored_runs_change_an_answer(tmp_path):
    database = tmp_path / "runs.sqlite"
    alone = ridepool.size("city_16", **SMALL, cores=1)
    ridepool.size("city_16", **SMALL | {"efficiency": 0.61}, database=database)
    changed = ridepool.size("city_16", **SMALL, cores=3, database=database)
    again = ridepool.size("city_16", **SMALL, database=database)

    assert answers(alone) == answers(changed) == answers(again)
    assert changed.runs_reused > changed.runs_simulated
    assert (again.runs_simulated, again.runs_reused) == (0, alone.runs_simulated)
    assert (alone.checks_simulated, again.checks_simulated) == (4, 0)
    stored = ridepool.query(
        "SELECT fleet_size FROM sizings WHERE target_efficiency = 0.6 ORDER BY capacity",
        database=database,
    )
    assert list(stored.fleet_size) == [option.fleet_size for option in alone.options]


def test_a_wait_target_is_not_met_by_rejecting_nearly_everybody():
    asked = {"rate": 10, "capacities": 4, "max_wait": 3, **DETOUR}
    lone_vehicle = ridepool.simulate(
        "city_16", fleet_size=1, rate=10, capacity=4, max_wait=3, **DETOUR
    )
    assert lone_vehicle.mean_wait < 2.9
    assert lone_vehicle.served_share < 0.2

    sizing = ridepool.size("city_16", mean_wait=2.9, **asked)
    assert sizing.options[0].outcome.served_share >= 0.95
    assert "served share of at least 95%" in sizing.summary
    assert "was added" in sizing.notes[0]


def test_detour_says_when_its_longest_wait_decides_the_answer():
    asked = {"rate": 2, "capacities": 4, "mean_wait": 4, "stop_time": 0.5, **DETOUR}
    loose, strict = (ridepool.size("torus_25", max_wait=wait, **asked) for wait in (12, 6))
    balanced = ridepool.size("torus_25", max_wait=12, **asked | {"dispatcher": "balanced"})
    [note] = [note for note in loose.notes if "the longest wait decides" in note]
    about = int(re.search(r"a longest wait of 6, about (\d+) vehicles would do", note)[1])
    assert about == pytest.approx(strict.options[0].fleet_size, abs=1)
    assert balanced.options[0].fleet_size <= about < loose.options[0].fleet_size
    assert not any("the longest wait decides" in note for note in (*strict.notes, *balanced.notes))


def test_a_wait_target_that_never_binds_is_pointed_out():
    sizing = ridepool.size("city_16", rate=10, capacities=4, max_wait=3, mean_wait=5, **DETOUR)
    assert any("rather than your targets" in note for note in sizing.notes)


@pytest.mark.parametrize("dispatcher", ["detour", "balanced"])
def test_only_a_dispatcher_that_can_jam_leaves_a_busy_fleets_confidence_unproven(dispatcher):
    asked = {"rate": 6, "capacities": 4, "max_wait": 10, **DETOUR, "dispatcher": dispatcher}
    sizing = ridepool.size("torus_25", **asked)
    assert any("unproven" in note for note in sizing.notes) == (dispatcher == "detour")


def test_sizing_real_streets_with_the_papers_dispatcher_points_to_balanced_first(
    monkeypatch, caplog
):
    def search(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ridepool.api.sizing.size_for", search)
    for network in ("city_16", one_way_town()):
        with pytest.raises(KeyboardInterrupt):
            ridepool.size(network, rate=20, capacities=4, efficiency=0.5)
        assert ("dispatcher='balanced'" in caplog.text) == (network != "city_16")


def test_groups_that_fit_no_vehicle_are_explained_without_a_run():
    sizing = ridepool.size("city_16", rate=1, capacities=2, group_shares=[6, 3, 1], **DETOUR)
    assert "90.0% of the groups" in sizing.options[0].explanation
    assert sizing.runs_simulated == 0


def test_a_target_that_the_stop_time_forbids_is_explained_quickly():
    sizing = ridepool.size("city_16", rate=2, capacities=4, efficiency=0.9, stop_time=2, **DETOUR)
    assert sizing.options[0].fleet_size is None
    assert "More vehicles hardly help" in sizing.options[0].explanation
    assert sizing.runs_simulated <= 30


def test_a_fleet_that_mostly_idles_gets_a_longer_warm_up():
    scenario = open_scenario("city_16")
    question = checked_question(
        scenario, rate=4, capacities=4, served_share=0.9, dispatcher=Detour(2, 1.5, 2)
    )
    assert question.setting(4, 20).protocol.requests is None
    assert question.setting(4, 1_000).course(scenario).warm_up[0].requests >= 30 * 1_000


def test_the_command_prints_json_or_a_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([*COMMAND.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    one_seat, four_seats = printed["options"]
    assert (one_seat["capacity"], four_seats["capacity"]) == (1, 4)
    assert one_seat["fleet_size"] > four_seats["fleet_size"]
    assert one_seat["predicted_fleet_size"] > four_seats["predicted_fleet_size"]
    assert printed["summary"] in (tmp_path / printed["report"]).read_text(encoding="utf-8")

    assert main([*COMMAND.split(), "--no-report"]) == 0
    table = capsys.readouterr().out
    assert re.search(rf"^4 +{four_seats['fleet_size']} .* met +<- answer", table, re.MULTILINE)
    assert "\n0 runs simulated" in table


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--capacity 2;4", "--capacity must be"),
        ("--efficiency 1", "No fleet can"),
        ("--report runs.sqlite", "must end in .html"),
        ("--cores 0", "cores"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_written(
    flags, cause, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(f"{COMMAND} {flags}".split()) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_ctrl_c_ends_the_runs_in_progress(tmp_path, ctrl_c):
    ridepool.simulate("city_16", fleet_size=1, load=1, requests=100)  # compile
    endless = re.sub(r"--requests \d+", "--requests 1000000000", COMMAND).split()
    process = subprocess.Popen(
        [sys.executable, "-m", "ridepool", *endless],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        while process.poll() is None and not (tmp_path / "results/ridepool.sqlite").exists():
            time.sleep(0.1)
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == "ridepool: interrupted\n"
        assert process.returncode == 130
    finally:
        process.kill()


@needs_chromium
def test_the_report_is_whole_in_a_browser_and_keeps_names_as_text(tmp_path):
    name = "<script>document.title='x'</script> $1 & $2"
    network = replace(open_scenario("city_16").network, name=name)
    report = tmp_path / "report.html"
    asked = {"rate": 10, "capacities": [1, 4], "group_shares": [3, 1], "served_share": 0.9}
    sizing = ridepool.size(network, **asked, **DETOUR, report=report)

    page = page_html(report)
    assert "<script" not in page
    assert "<h1>Fleet size for &lt;script&gt;" in page
    assert f"<b>{sizing.options[1].fleet_size}</b>" in page
    assert "Only 75.0% of the groups fit" in page
    for section in ("fleet", "waits", "service", "map", "nearby", "assumptions"):
        assert f'<section id="{section}"' in page
    assert page.count("<svg") == 3
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )


@pytest.mark.parametrize("rate", [100, 10**6])
def test_a_report_explains_that_every_allowed_fleet_overloads(rate, tmp_path):
    report = tmp_path / "report.html"
    ridepool.size("city_16", rate=rate, capacities=2, efficiency=0.5, max_fleet=20, report=report)
    assert "20 vehicles, the largest allowed, is overloaded" in report.read_text(encoding="utf-8")
