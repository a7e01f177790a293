"""The speed that matches a list's rides leaves out their waits, stops and detours."""

import numpy as np
import pandas as pd
import pytest

from tests.exports import FORMS, open_export
from tests.towns import noted

DRIVES = {"b": 125, "c": 250, "d": 375}  # from a, at 0.8 of the town's speed


def rides(stop=45):
    """Two vans in turn. Each third ride also carries a second rider, and takes 5 minutes more."""
    rows = []
    for number in range(60):
        van, start, end = f"van {number % 2}", 30_000 + 600 * number, "bcd"[number // 3 % 3]
        if number % 3:
            rows.append((van, end, start, start + stop + DRIVES[end]))
        else:
            rows.append((van, end, start, start + stop + DRIVES[end] + 300))
            rows.append((van, "b", start + 200, start + stop + DRIVES[end] + 400))
    return pd.DataFrame(rows, columns=["vehicle", "destination", "start", "end"])


def on_clock(seconds):
    return pd.Timestamp("2024-03-05") + pd.to_timedelta(seconds, "s")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("header", "stop"), [("Vehicle ID", 45), ("Run", 45), ("Fahrzeug", 0)])
def test_only_direct_rides_give_the_speed(tmp_path, form, header, stop):
    listed = rides(stop)
    times = {"pickup_time": on_clock(listed.start), "dropoff_time": on_clock(listed.end)}
    columns = {header: listed.vehicle, "destination": listed.destination} | times
    scenario = open_export(tmp_path, columns, form, window="09:00-17:00")
    assert scenario.counts["matching_speed_factor"] == 0.8
    assert noted(scenario, "`stop_time='45s'`") == bool(stop)


def test_a_ride_that_only_looks_direct_is_left_out(tmp_path):
    listed = rides().drop(index=1)
    columns = {"vehicle": listed.vehicle, "destination": listed.destination}
    columns |= {"pickup_time_s": listed.start, "ride_seconds": listed.end - listed.start}
    assert open_export(tmp_path, columns).counts["matching_speed_factor"] == 0.8


def test_without_vehicles_the_advice_has_its_caveat(tmp_path):
    listed = rides()
    columns = {"destination": listed.destination, "duration_s": listed.end - listed.start}
    assert noted(open_export(tmp_path, columns), "unless they include waits or shared rides")


ASKED = np.array([28_800, 30_000])


@pytest.mark.parametrize(
    "columns",
    [
        {"departureTime": ASKED, "arrivalTime": ASKED + 365, "inVehicleTravelTime": [125] * 2},
        {"departureTime": ASKED, "waitTime": [240] * 2, "arrivalTime": ASKED + 365},
        {"departureTime": ASKED, "waitTime": [240] * 2, "travelTime": [125] * 2},
        {"dep_time": ["08:00:00"], "trav_time": ["00:06:05"], "wait_time": ["00:04:00"]},
        {"request_time": ["08:00"], "Wait (min)": [4], "dropoff_time": ["08:06:05"]},
        {"pickup_time": ["08:04"], "Wait (min)": [4], "dropoff_time": ["08:06:05"]},
    ],
)
def test_a_wait_is_no_driving(tmp_path, columns):
    assert open_export(tmp_path, columns).counts["matching_speed_factor"] == 0.8
