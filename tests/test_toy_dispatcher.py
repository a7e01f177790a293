"""A new dispatcher is its own code and one entry in the list. Everything else follows."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

import ridepool
from ridepool.base.durations import Duration
from ridepool.base.options import option
from ridepool.cli.main import main
from ridepool.simulator.dispatchers.registry import DISPATCHERS
from ridepool.simulator.interface import Dispatcher, Fleet, Usage
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import REJECTED, Trips
from ridepool.study.config import load_config
from ridepool.study.folder import DEFAULT_CONFIG, FIGURES
from ridepool.study.products import draw_figure
from ridepool.study.targets import wanted_figures
from tests.days import town
from tests.study.harness import rows, step_through, write_config


@dataclass(frozen=True)
class Taxi(Dispatcher):
    name, version, can_reject = "taxi", 1, True
    summary = "one rider at a time, in the vehicle that is there first"

    patience: float = option(Duration(), "longest wait for a taxi", 10.0)

    def fleet(self, conditions, streams):
        return Taxis(conditions.scenario.network, streams.start_nodes(conditions.fleet_size), self)


class Taxis(Fleet):
    def __init__(self, network, nodes, taxi):
        self.ticks_to, self.patience = network.ticks_to, taxi.patience * network.ticks_per_unit
        self.nodes, self.free_at = nodes, np.zeros_like(nodes)
        self.now = 0
        self.start_measuring()

    def serve(self, requests):
        rides = [self.ride(*request) for request in zip(*requests.plain, strict=True)]
        return Trips(requests, *np.array(rides).T.copy())

    def ride(self, time, origin, destination):
        self.now, approaches = int(time), self.ticks_to[origin, self.nodes]
        pickups = np.maximum(self.free_at, time) + approaches
        first = pickups.argmin()
        if pickups[first] - time > self.patience:
            return REJECTED, REJECTED, REJECTED
        direct = int(self.ticks_to[destination, origin])
        self.empty += int(approaches[first])
        self.driven += int(approaches[first]) + direct
        self.nodes[first], self.free_at[first] = destination, pickups[first] + direct
        return first, pickups[first], self.free_at[first]

    def finish(self):
        self.now = int(self.free_at.max())

    def start_measuring(self):
        self.start, self.driven, self.empty = self.now, 0, 0

    def usage(self):
        ticks = self.now - self.start
        return Usage(ticks, 1 - self.driven / (ticks * len(self.nodes)), self.driven, self.empty)

    def riders(self):
        return (np.sum(self.free_at > self.now),) * 2


@pytest.fixture(autouse=True)
def registered(monkeypatch, tmp_path):
    monkeypatch.setitem(DISPATCHERS, Taxi.name, Taxi)
    monkeypatch.chdir(tmp_path)


TAXIS = {"dispatcher": "taxi", "requests": 500}


def test_simulate_takes_its_option_as_a_keyword_and_as_a_flag(capsys):
    hasty, patient = (
        ridepool.simulate("ring_25", fleet_size=8, load=0.6, patience=patience, **TAXIS)
        for patience in (2, None)
    )
    assert hasty.p95_wait <= 2 < patient.p95_wait <= 10
    assert hasty.served_share < patient.served_share
    assert (patient.mean_detour, patient.p_delay) == (0, None)

    words = "simulate --network ring_25 --fleet 8 --load 0.6 --requests 500 --json --patience 2"
    assert main([*words.split(), "--dispatcher", "taxi"]) == 0
    assert json.loads(capsys.readouterr().out)["served_share"] == hasty.served_share
    assert main(words.split()) == 2
    assert "--patience needs --dispatcher taxi" in capsys.readouterr().err


def test_what_it_does_not_declare_is_refused_by_name():
    with pytest.raises(ridepool.InputError, match="`routes` needs `dispatcher='detour'`, "):
        ridepool.simulate("ring_25", fleet_size=8, load=0.6, routes=True, **TAXIS)
    with pytest.raises(ridepool.InputError, match="`period` needs `dispatcher='no-delay'`, "):
        ridepool.simulate(town(), fleet_size=8, rate=9, **TAXIS)


def test_size_stores_its_answer_and_reports_it(tmp_path):
    question = {"rate": 0.5, "capacities": 1, "served_share": 0.8, "patience": 4, **TAXIS}
    sizing = ridepool.size("ring_25", database="sized.sqlite", report="taxi.html", **question)
    assert sizing.options[0].outcome.served_share >= 0.8
    assert Taxi.summary in (tmp_path / "taxi.html").read_text(encoding="utf-8")
    stored = ridepool.query("SELECT * FROM sizings", database="sized.sqlite").iloc[0]
    assert (stored.dispatcher, json.loads(stored.dispatcher_options)) == ("taxi", {"patience": 4})
    assert ridepool.size("ring_25", database="sized.sqlite", **question).runs_simulated == 0


def test_a_sweep_stores_and_draws_it(tmp_path):
    write_config(tmp_path, capacities=1, patience=3, **TAXIS)
    assert (step_through(), step_through()) == (4, 0)
    alone = ridepool.simulate("ring_25", fleet_size=8, load=1, capacity=1, patience=3, **TAXIS)
    found = rows("SELECT dispatcher, served_share FROM results WHERE fleet_size = 8 AND load = 1")
    assert found == [("taxi", alone.served_share)]
    assert wanted_figures(load_config(DEFAULT_CONFIG))[-1] == "sweep_demo_waits"
    draw_figure("sweep_demo_waits")
    assert (FIGURES / "sweep_demo_waits.png").exists()


def test_a_later_option_changes_a_digest_only_where_it_is_used():
    @dataclass(frozen=True)
    class Later(Taxi):
        tip: float = option(Duration(0), "a new option", 0.0)

    def digest(dispatcher):
        return Setting(1, 1, dispatcher=dispatcher).digest("scenario")

    assert digest(Later(3)) == digest(Taxi(3)) != digest(Taxi(4))
    assert digest(Later(3, tip=1)) != digest(Taxi(3))


def test_a_new_version_changes_only_its_own_digests(monkeypatch):
    settings = [Setting(1, 1, dispatcher=Taxi()), Setting(1, 1)]
    before = [setting.digest("scenario") for setting in settings]
    monkeypatch.setattr(Taxi, "version", 2)
    assert [each.digest("scenario") in before for each in settings] == [False, True]


def test_a_setting_of_an_unknown_dispatcher_is_refused(monkeypatch):
    stored = Setting(1, 1, dispatcher=Taxi(3)).to_dict()
    assert Setting.from_dict(stored).dispatcher == Taxi(3)
    monkeypatch.delitem(DISPATCHERS, "taxi")
    with pytest.raises(ridepool.InputError, match="cannot be 'taxi'"):
        Setting.from_dict(stored)
