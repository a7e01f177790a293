"""A user's dispatch rule: what it is shown, what identifies it, and what its faults look like."""

import json
import random
import re
import threading
import zlib
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridepool
from ridepool import InputError
from ridepool.cli.main import main
from ridepool.simulator import run as running
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.own_rule.code import RuleCode
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.dispatchers.own_rule.fleet import RideOffer, RideRequest
from ridepool.simulator.dispatchers.own_rule.offers import OFFER
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.store.database import Database
from ridepool.store.merging import merge
from ridepool.study.config import load_config
from ridepool.study.folder import DATABASE
from tests.days import TWO_PEAKS, town
from tests.simulator.cases import (
    changes,
    directed_cases,
    limits,
    marks_for,
    options,
    ride_limits,
    traffics,
)
from tests.simulator.insertion.agreement import assert_agreement
from tests.study.harness import NUMBERS, rows, run, step_through, sweep, write_config

EXAMPLE = Path(__file__).parents[3] / "examples/rules.py"
LEAST_DRIVING = f"{EXAMPLE}:least_driving"
FLEET = {"fleet_size": 5, "load": 1.5, "capacity": 3, "requests": 300}
SOONEST = "def rule(request, offers):\n    return min(offers, key=lambda o: o.dropoff_time)\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def by_checksum(request, offers):
    """Any difference in what it is shown is likely to change its choice."""
    shown = [[getattr(offer, name) for name in RideOffer._fields] for offer in offers]
    checksum = zlib.crc32(str([getattr(request, n) for n in RideRequest._fields] + shown).encode())
    return offers[checksum % len(offers)] if checksum % 11 else None


BY_CHECKSUM = RuleCode.of(by_checksum)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(directed_cases(), options, ride_limits, limits, traffics, changes, st.integers(1, 3))
def test_it_is_shown_every_offer_exactly(
    case, options, ride_limit, limits, traffic, changes, group
):
    network, start_nodes, capacity, requests = case
    marks = marks_for(changes, len(start_nodes))
    scenario = replace(ridepool.open_scenario(network), traffic=traffic)
    rules = OwnRule(**options, **ride_limit, **limits, code=BY_CHECKSUM)
    seats = np.random.default_rng(0).integers(1, group + 1, len(requests.times))
    assert_agreement(scenario, rules, start_nodes, capacity, requests, seats, marks=marks)
    assert OFFER.names == RideOffer._fields


def test_long_plans_and_many_offers():
    scenario = ridepool.open_scenario("ring_25")
    requests = RandomStreams(scenario, seed=0, replication=0).requests(2)(30, 20.0)
    rules = OwnRule(200, 2, 200, 0.25, code=BY_CHECKSUM)
    _, reference = assert_agreement(scenario, rules, [0, 1], 4, requests, np.ones(30, dtype=int))
    assert any(reference.delayed)


@pytest.mark.parametrize(
    ("place", "keywords"),
    [
        ("torus_25", {"fleet_size": 100, "load": 2, "group_shares": [3, 1], "requests": 1_000}),
        (town(day_profile=TWO_PEAKS, speed_factor=0.8), {"fleet_size": 4, "rate": 30}),
    ],
)
def test_the_example_of_the_least_driving_is_detour(place, keywords):
    keywords |= {"capacity": 3, "rebalance": True, "measure_p_delay": True, "trips": True}
    own, detour = (
        ridepool.simulate(place, dispatcher=each, **keywords) for each in (LEAST_DRIVING, "detour")
    )
    assert own.trips.equals(detour.trips)
    assert own.to_dict() | {"seconds": 0} == detour.to_dict() | {"seconds": 0}
    assert own.p_delay > 0


def test_the_page_shows_the_example():
    page = (EXAMPLE.parents[1] / "docs/rules.md").read_text(encoding="utf-8")
    shown = re.findall(r"(?m)^def .*\n(?: .*\n)+", page)
    assert shown and all(function in EXAMPLE.read_text() for function in shown)


def test_its_times_are_those_of_the_exported_trips():
    seen = []

    def note(request, offers):
        seen.append((request.time, request.origin, request.direct_time))
        return offers[-1]

    day = town(day_profile=TWO_PEAKS)
    trips = ridepool.simulate(day, fleet_size=20, rate=5, dispatcher=note, trips=True).trips
    served = trips.query("served")[["request_time", "origin", "direct_time"]]
    assert list(served.itertuples(index=False, name=None)) == seen


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def rule(request, offers):\n    return 1 / 0\n", r"r\.py, line 2, with ZeroDivision"),
        ("import json\ndef rule(r, o):\n\n    json.loads('')", r"line 4, with JSONDecodeError"),
        ("import sys\ndef rule(r, o): sys.exit(3)", r"line 2, with SystemExit: 3"),
        ("def rule(offers): pass", r"r\.py, line 1, with TypeError: .* 1 positional"),
        ("\ndef rule(r, o): return 0", r"r\.py, line 2\) must return one of its offers.* int"),
        ("def rule(r, o): return o", "must return one of its offers.* list"),
        ("def rule(r, o): return o[0]._replace(vehicle=99)", "offers unchanged"),
        ("def rule(r, o): o.append(o[0]._replace(vehicle=99)); return o[-1]", "offers unchanged"),
        ("\n\ndef rule(r, o) return", r"line 3, with SyntaxError"),
        ("import nothing_of_this_name", r"line 1, with ModuleNotFoundError"),
        ("def rules(r, o): pass", r"no function 'rule'\. Did you mean 'rules'"),
        ("", "no function 'rule'"),
        ("\0", "failed, with (Syntax|Value)Error"),
    ],
)
def test_a_fault_gives_one_message_with_its_place(source, message, capsys):
    Path("r.py").write_text(source)
    words = "simulate --network ring_25 --fleet 5 --load 1 --dispatcher r.py:rule"
    assert main(words.split()) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert re.search(message, line)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("r.py", "a file and a function"),
        ("r.py:", "and a function"),
        ("r.py:f", "Cannot read"),
        ("nearest", "FILE.py:FUNCTION"),
    ],
)
def test_a_bad_name(name, message):
    with pytest.raises(InputError, match=message):
        ridepool.simulate("ring_25", dispatcher=name, **FLEET)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1"])
def test_a_file_may_be_saved_as_python_allows(encoding):
    head = "# coding: latin-1\n" * (encoding == "latin-1") + "from __future__ import annotations\n"
    extra = "import dataclasses\n@dataclasses.dataclass\nclass Zähler:\n    n: int\n"
    Path("my rules.py").write_text(head + extra + SOONEST, encoding, newline="\r\n")
    assert ridepool.simulate("ring_25", dispatcher="my rules.py:rule", **FLEET).served_share > 0


def weighted(request, offers, weight):
    return min(offers, key=lambda offer: offer.added_driving + weight * offer.dropoff_time)


def test_a_rule_that_chooses_at_random_is_delayed_only_by_the_seat_limit():
    def p_delay(capacity):
        keys = FLEET | {"capacity": capacity, "measure_p_delay": True}
        return ridepool.simulate(
            "ring_25", dispatcher=lambda _, o: random.choice(o), **keys
        ).p_delay

    assert p_delay(100) == 0 < p_delay(4) < p_delay(2)


def test_a_forgotten_return_gets_one_note_and_prints_leave_the_json_whole(capsys, caplog):
    Path("r.py").write_text("print('hello')\ndef rule(r, o): print(o[0])")
    words = "simulate --network ring_25 --fleet 5 --load 1 --dispatcher r.py:rule --requests 100"
    assert main([*words.split(), "--json", "--replications", "2"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["served_share"] == 0
    assert "hello" in err and caplog.text.count("Does it lack a `return`?") == 1


def test_a_sweep_compares_rules_and_reuses_their_runs():
    rules = ["detour", LEAST_DRIVING, partial(weighted, weight=2), partial(weighted, weight=0.1)]
    keys = sweep(fleet_sizes=[3, 5], loads=1, capacities=3, requests=300, max_wait=9)
    results = ridepool.sweep(**keys, dispatcher=["no-delay", *rules], database="runs.sqlite")
    assert results.equals(
        ridepool.sweep(**keys, dispatcher=["no-delay", *rules], database="runs.sqlite")
    )
    efficiencies = results.query("fleet_size == 5")["efficiency"].tolist()
    assert efficiencies[1] == efficiencies[2] and len(set(efficiencies)) == 4
    [legend] = ridepool.figure("efficiency", results).legends
    assert len({text.get_text() for text in legend.texts} - {"Ring, 25 nodes"}) == 5
    assert results["dispatcher"].iloc[-1] == "test_own_rule.py:weighted(weight=0.1)"


def test_rules_run_in_the_callers_thread_and_leave_all_cores_to_the_other_dispatchers(monkeypatch):
    both, started = threading.Barrier(2, timeout=60), []

    def run_once(scenario, setting, *_):
        started.append((setting.dispatcher.name, threading.get_ident()))
        if setting.dispatcher.name == "detour":
            both.wait()

    monkeypatch.setattr(running, "run", run_once)
    ring = ridepool.open_scenario("ring_25")
    kinds = Detour.on(ring, {}), OwnRule.on(ring, {})
    runs = [(ring, Setting(5, 1, 3, each), n) for each in kinds for n in range(4)]
    running.run_all(runs, 2, lambda *_: None)
    assert started[:4] == [(kinds[1].name, threading.get_ident())] * 4  # where Ctrl-C arrives
    assert [name for name, _ in started[4:]] == ["detour"] * 4


def test_a_sizing_with_the_least_driving_is_close_to_detours():
    asked = {"rate": 1, "capacities": 3, "served_share": 0.9, "requests": 300}
    own = ridepool.size("ring_25", dispatcher=LEAST_DRIVING, report="own.html", **asked)
    detour = ridepool.size("ring_25", dispatcher="detour", **asked)
    assert own.options[0].fleet_size == detour.options[0].fleet_size
    assert "The function rules.py:least_driving chooses" in Path("own.html").read_text()


def test_a_study_follows_the_content_of_the_file_and_not_its_place(folder):
    keys = {"dispatcher": "r.py:rule", "loads": 1, "capacities": 3, "requests": 200}
    for name in ("one", "other"):
        Path(name).mkdir()
        Path(name, "r.py").write_text(SOONEST)
        write_config(name, **keys)
    assert [step_through(config=f"{name}/config.yaml") for name in ("one", "other")] == [2, 0]
    before = load_config(Path("one/config.yaml")).digests
    Path("one/r.py").write_text(SOONEST.replace("dropoff", "pickup"))
    assert load_config(Path("one/config.yaml")).digests != before
    assert step_through(config="one/config.yaml") == 2
    assert rows("SELECT dispatcher, count(DISTINCT rule_digest) FROM results") == [("r.py:rule", 2)]
    assert str(folder).encode() not in DATABASE.read_bytes()


def test_an_edit_during_a_study_is_not_stored_under_the_old_identity(folder):
    Path("r.py").write_text(SOONEST)
    write_config(folder, dispatcher="r.py:rule", requests=200, fleet_sizes=4, loads=1)
    code = load_config(Path("config.yaml")).sweeps["demo"][0].dispatcher
    Path("r.py").write_text(SOONEST + "\n")
    with pytest.raises(InputError, match="has changed since the study began"):
        replace(code, content=None).load()


def test_a_failing_rule_in_a_study_loses_nothing_and_a_database_runs_no_code(folder):
    head = "open('was run', 'w').close()\n"
    faulty = "def rule(request, offers):\n    return [offers[0]][offers[0].vehicle // 4]\n"
    Path("r.py").write_text(head + faulty + SOONEST.replace("rule", "soonest"))
    asked = {"network": "ring_25", "rate": 0.3, "capacities": 2, "served_share": 0.9}
    study = {
        "sweeps": {"demo": sweep(dispatcher="r.py:rule", requests=200, loads=[2, 3])},
        "sizings": {"ask": asked | {"dispatcher": "r.py:soonest", "requests": 200}},
    }
    write_config(folder, study)
    status, output = run(folder)
    assert (status, output.count("r.py, line 3, with IndexError")) == (1, 1), output
    assert "4 runs failed" in output and len(rows(NUMBERS)) == 4

    study["sweeps"]["demo"]["fleet_sizes"] = 4
    write_config(folder, study)
    status, output = run(folder)
    assert (status, "Simulated 0 runs" in output) == (0, True), output
    assert rows("SELECT dispatcher, status FROM sizings") == [("r.py:soonest", "sized")]

    Path("was run").unlink()
    assert merge(Database(Path("mine.sqlite"), write=True), Database(DATABASE)).new_runs > 4
    ridepool.figure("sweep_demo_efficiency")
    [options] = ridepool.query("SELECT DISTINCT dispatcher_options FROM sizings").iloc[0]
    with pytest.raises(InputError, match="Only the name"):
        OwnRule.restored("r.py:soonest", json.loads(options)).code.load()
    assert not Path("was run").exists()
