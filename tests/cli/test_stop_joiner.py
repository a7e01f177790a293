"""Who shares a stop, and who gets one of their own: rule 5 in docs/dispatchers.md."""

import pandas as pd
import pytest

from ridepool.base.locations import PACKAGE
from ridepool.cli.main import main

OWN_RULE = f"{PACKAGE.parent}/examples/rules.py:least_driving"
STREETS = "from,to,length_m,time_s,oneway\nmill,church,800,100,no\nchurch,quay,800,100,no\n"
# The first trip leaves the only vehicle at the mill. It sets off from there with the second rider,
# and reaches the church for the third at ARRIVAL.
TRIPS = "time,origin,destination\n0,quay,mill\n2000,mill,quay\n2050,church,quay\n"
STOP, STREET = 45, 100
ARRIVAL = 2000 + STOP + STREET


@pytest.mark.parametrize(
    "dispatcher", ["detour", "balanced", OWN_RULE], ids=lambda name: name[-13:]
)
@pytest.mark.parametrize(
    ("requested", "stops"),
    [
        pytest.param([ARRIVAL - 1], 1, id="before the arrival"),
        pytest.param([ARRIVAL], 2, id="at the arrival"),
        pytest.param([ARRIVAL + 15], 2, id="during the stop"),
        pytest.param([ARRIVAL + 15, ARRIVAL + 30], 2, id="two during the stop"),
    ],
)
def test_a_request_during_a_stop_adds_a_whole_stop(
    tmp_path, monkeypatch, dispatcher, requested, stops
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "streets.csv").write_text(STREETS)
    joiners = "".join(f"{time},church,quay\n" for time in requested)
    (tmp_path / "requests.csv").write_text(TRIPS + joiners)
    command = (
        "simulate --network streets.csv --demand requests.csv --replay --fleet 1 "
        f"--max-wait 20min --stop-time {STOP}s --trips trips.csv"
    )
    assert main([*command.split(), "--dispatcher", dispatcher]) == 0

    trips = pd.read_csv("trips.csv")[1:]
    last_stop = ARRIVAL + (stops - 1) * STOP
    assert list(trips["pickup_time"]) == [2000, ARRIVAL, *[last_stop] * len(requested)]
    assert set(trips["dropoff_time"]) == {last_stop + STOP + STREET}
