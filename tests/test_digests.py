"""The digests of each kind of scenario, setting and question, as the second release made them.

A digest finds the stored runs, and a scenario's also seeds them. None of these may ever change.
"""

from pathlib import Path

import pytest

from ridepool import TownOptions, open_scenario
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.registry import build_dispatcher
from ridepool.simulator.setting import Setting
from ridepool.sizing.asking import checked_question

DAY = {"window": "07:00-10:00", "period": "1h"}
PROMISES = {"max_wait": "5min", "stop_time": 20, "rebalance": True, "group_shares": [80, 20]}
LATER_OPTIONS = {"ride_factor": 1.5, "ride_slack": 60, "measure_p_delay": True}
PRICES = {"shortest_shift": "2h", "cost_per_hour": 30, "cost_per_km": 0.5}


@pytest.fixture(autouse=True)
def beside_the_files(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "second_release")


@pytest.mark.parametrize(
    ("network", "demand", "options", "digest"),
    [
        ("torus_25", None, {}, "1ddca75a60ba39dd36cc296270dd5e7b"),
        ("town", None, {}, "b3489d1f2b60e9df3b215f2901137e65"),
        ("town", None, {"stops": 6}, "49e01bd8ab1fdbcc409795e1958b9e2d"),
        ("town", "weights.csv", {}, "d1ed056e76091767b8fe3a42edebb07d"),
        ("town", "flows.csv", {"speed_factor": 0.8}, "11559aa6a201f22f15a0dae24ccb3361"),
        ("town", "trips.csv", {"stops": "demand"}, "4451cf0ca37eef941e75297d1bcae1de"),
        ("town", "trips.csv", {"replay": True}, "bdd56e3ddd16d7243557e636119023c7"),
        ("town", "trips.csv", DAY, "7e32dc655a9ecd467068496717852e3d"),
        ("town", "trips.csv", DAY | {"replay": True}, "f6e623d64fe08357e7680c9c5d9b9e97"),
        (
            "town",
            "flows.csv",
            DAY | {"day_profile": "shares.csv"},
            "d375844ec26603e5e74d88f295c386da",
        ),
        ("town", None, DAY | {"speed_factor": "speeds.csv"}, "f57ac44a2664da3e50fd50fa2fa1ed16"),
    ],
)
def test_a_scenario(network, demand, options, digest):
    assert open_scenario(network, demand, TownOptions(**options)).digest == digest


@pytest.mark.parametrize(
    ("dispatcher", "options", "fields", "digest"),
    [
        ("no-delay", {}, {}, "3ad9ec3f7aff70ed26649c2eda47ee3e"),
        ("no-delay", {}, {"capacity": 4, "seed": 7}, "9a57b50eebaa1a748a6088667ae90ef3"),
        (
            "no-delay",
            {},
            {"protocol": Protocol("steps", 500, True)},
            "62fadcc85eb7f80ffb9ca413cc6fcc52",
        ),
        ("detour", {}, {}, "254c4bda5725f07a93857e561436e6b5"),
        ("detour", PROMISES, {"capacity": 4}, "e95828afe321387a5ee30e3ee52890cb"),
        ("balanced", LATER_OPTIONS, {}, "72f6928d7691570c641110444763cd34"),
        (
            "balanced",
            {},
            {"schedule": ((25_200, 5), (36_000, 0))},
            "8fde4ba8a1a6a95e987234e1e85d0881",
        ),
        ("rule.py:soonest", PROMISES, {}, "6a9c9a88f70cc51e28ecb266a8514504"),
    ],
)
def test_a_setting(dispatcher, options, fields, digest):
    rules = build_dispatcher(open_scenario("town"), dispatcher, options)
    setting = Setting(5, 1.5, dispatcher=rules, **fields)
    assert setting.digest("any") == Setting.from_dict(setting.to_dict()).digest("any") == digest


@pytest.mark.parametrize(
    ("options", "dispatcher", "asked", "digest"),
    [
        ({}, "no-delay", {"efficiency": 0.5}, "f550b6ad53dde1046554fa9975473549"),
        (
            {},
            "balanced",
            {"mean_wait": "4min", "requests": 500},
            "4d251e35522ef7662121387f4cde7671",
        ),
        (DAY, "balanced", PRICES, "d2de7ac52058acefd8eddf30c09f74ea"),
    ],
)
def test_a_question(options, dispatcher, asked, digest):
    scenario = open_scenario("town", "trips.csv", TownOptions(**options))
    rules = build_dispatcher(scenario, dispatcher, {})
    assert checked_question(scenario, [4, None], rules, **asked).digest == digest
