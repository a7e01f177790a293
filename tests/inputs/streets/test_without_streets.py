"""Towns from a matrix of travel times, or from a table of stops."""

import io
import json
import shutil

import numpy as np
import pandas as pd
import pyproj
import pytest
from matplotlib.figure import Figure

import ridepool
from ridepool import InputError, TownOptions, open_scenario
from ridepool.figures.town_map import draw_town
from ridepool.inputs.streets import bare_places, joining
from tests.towns import noted, trip_shares, write

MINUTES = "minutes,A,B,C\nA,0,4,7\nB,5,0,6\nC,8,6,0\n"
SECONDS = [[0, 240, 420], [300, 0, 360], [480, 360, 0]]
# B lies 0.018° or 2,001.5 m north of A, and C about as far east of B.
POINTS = [[10.0, 50.0], [10.0, 50.018], [10.028, 50.018]]
STOPS = "stop_id,stop_name,lon,lat\nA,Mill,10,50\nB,Quay,10,50.018\nC,Dam,10.028,50.018\n"
A_TO_B = 2001.51 * 1.3 / (30 / 3.6)


def town(folder, network, demand=None, stops=None, name="network.csv", **options):
    files = {name: network, "demand.csv": demand, "stops.csv": stops}
    write(folder, {file: content for file, content in files.items() if content})
    options |= {"stops": folder / "stops.csv"} if stops else {}
    return open_scenario(folder / name, demand and folder / "demand.csv", TownOptions(**options))


def times(scenario):
    """Seconds as [origin][destination], in the order of the ids."""
    network = scenario.network
    order = np.argsort(network.node_ids)
    return (network.ticks_to.T[np.ix_(order, order)] / 1000).tolist()


MATRICES = {
    "unit in the corner": (MINUTES, {}),
    "unit by a flag": (MINUTES.replace("minutes", "from"), {"time_unit": "min"}),
    "title": ("Driving times (min)\n\n" + MINUTES.replace("minutes", ""), {}),
    "other orders": ("time_s,C,A,B\nB,360,300,\nC,x,480,360\nA,420,99,240", {}),
    "by destination": ("to (min),A,B,C\nA,0,5,8\nB,4,0,6\nC,7,6,0", {}),
    "clocks": (",A,B,C\nA,-,0:04:00,0:07:00\nB,0:05:00,-,0:06:00\nC,0:08:00,0:06:00,-", {}),
    "names and margins": (
        "id;name;A;B;C;Total\nA;Mill;0;4,0;7;11\nB;Quay;5;0;6;11\nC;Dam;8;6;0;14\nSum;;13;10;13;36",
        {"time_unit": "min"},
    ),
    "no corner": (
        '"A" "B" "C"\n"A" 0 4 7\n"B" 5 0 6\n"C" 8 6 0'.replace(" ", "\t"),
        {"time_unit": "min"},
    ),
    "ids at the end": ("A,B,C,time \uff08min\uff09\n0,4,7,A\n5,0,6,B\n8,6,0,C", {}),
    "lost zeros": ("min,01,02,03\n1,0,4,7\n2,5,0,6\n3,8,6,0", {}),
}


@pytest.mark.parametrize(("content", "options"), MATRICES.values(), ids=MATRICES)
def test_a_matrix_gives_the_times_of_each_direction(tmp_path, content, options):
    scenario = town(tmp_path, content, **options)
    assert times(scenario) == SECONDS and scenario.network.real and not scenario.warnings


@pytest.mark.parametrize("ids", [[*"ABC"], [0, 1, 2], [1, 2, 3]])
def test_a_matrix_as_a_frame(ids):
    frame = pd.DataFrame(SECONDS, ids, ids)
    for form in (frame, frame[::-1], frame[::-1].reset_index()):
        assert times(open_scenario(form, None, TownOptions(time_unit="s"))) == SECONDS


def test_a_workbook_with_distances_times_and_stops(tmp_path):
    with pd.ExcelWriter(tmp_path / "town.xlsx") as book:
        pd.DataFrame(1, [*"ABC"], [*"ABC"]).to_excel(book, sheet_name="Distances")
        pd.DataFrame(SECONDS, [*"ABC"], [*"ABC"]).to_excel(book, sheet_name="Seconds")
        pd.read_csv(io.StringIO(STOPS)).to_excel(book, sheet_name="Stops", index=False)
    scenario = town(tmp_path, None, "from,to\nDam,Mill", name="town.xlsx")
    assert (times(scenario), scenario.mean_trip) == (SECONDS, 480)


def test_a_matrix_of_distances_is_an_estimate(tmp_path):
    scenario = town(tmp_path, "km,A,B\nA,0,2\nB,3,0", default_speed=36)
    assert times(scenario) == [[0, 200], [300, 0]] and "estimate" in scenario.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MINUTES.replace("minutes", ""), "does not state its unit.*time_unit"),
        ("Times in the peak hour\n" + MINUTES.replace("minutes", ""), "does not state its unit"),
        (MINUTES.replace("minutes", "time (m)"), "does not state its unit"),
        (MINUTES.replace("C,8,6,0\n", ""), "a column but no row for 'C'"),
        (MINUTES + "D,1,2,3", "a row but no column for 'D'"),
        (MINUTES + "A,0,4,7", "two rows for 'A'"),
        (MINUTES.replace("5", "-1"), "line 3: time '-1' is negative"),
        (MINUTES.replace("5", "soon"), "line 3: time 'soon' is not a number"),
    ],
)
def test_faulty_matrices(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        town(tmp_path, content)


def test_minutes_given_as_seconds_are_noticed(tmp_path):
    assert "typical trip takes" in town(tmp_path, MINUTES, time_unit="s").warnings[0]
    with pytest.raises(InputError, match=r"typical speed .* implausible. Set `time_unit`"):
        town(tmp_path, MINUTES, stops=STOPS, time_unit="s")


@pytest.mark.parametrize(
    ("cell", "words"),
    [("", "by way of other"), ("null", "by way of other"), ("0", "as blanks"), ("15", "5 min")],
)
def test_a_blank_or_slow_pair_is_driven_by_way_of_others(tmp_path, cell, words):
    scenario = town(tmp_path, f"min,A,B,C,D\nA,0,4,{cell},2\nB,9,0,6,9\nC,9,9,0,9\nD,9,9,9,0")
    assert times(scenario)[0][2] == 600 and noted(scenario, words)


def test_neighbours_may_be_no_time_apart(tmp_path):
    scenario = town(tmp_path, "min,A,B,C\nA,0,0,7\nB,0,0,7\nC,8,8,0")
    assert times(scenario)[0] == [0, 0.001, 420] and not scenario.warnings


@pytest.mark.parametrize("blank", ["", "0"])
def test_half_a_matrix_serves_both_directions(tmp_path, blank):
    scenario = town(tmp_path, f"min,A,B,C\nA,0,4,7\nB,{blank},0,6\nC,{blank},{blank},0")
    assert times(scenario) == [[0, 240, 420], [240, 0, 360], [420, 360, 0]]


@pytest.mark.parametrize("code", ["", "inf", "9999"])
def test_trips_at_unreachable_or_unknown_places_are_dropped(tmp_path, code):
    matrix = f"min,A,B,C\nA,0,4,{code}\nB,5,0,{code}\nC,{code},{code},0"
    counts = town(tmp_path, matrix, "from_stop,to_stop\nA,B\nA,C\nA,D").counts
    assert [counts[f"trips_{kind}"] for kind in ("kept", "cut_off", "at_unknown_stops")] == [1] * 3


TRIPS = [
    "from,to\nC,A",
    "from_stop,to_stop\nDam,Mill",
    "o_lon,o_lat,d_lon,d_lat\n10.028,50.017,10,50",
]


@pytest.mark.parametrize("trips", TRIPS)
@pytest.mark.parametrize("ids", ["ABC", ("Mill", "Quay", "Dam")])
def test_a_list_gives_a_matrix_names_and_coordinates(tmp_path, ids, trips):
    matrix = pd.DataFrame(SECONDS, [*ids], [*ids]).to_csv()
    scenario = town(tmp_path, matrix, trips, STOPS, time_unit="s")
    assert scenario.mean_trip == 480 and scenario.network.lengths.min() > 2500


def test_a_list_keeps_its_stops_and_the_chains_between_them(tmp_path):
    matrix, trips = MINUTES.replace("7", ""), "from,to\nA,C\nA,B\nA,D"
    scenario = town(tmp_path, matrix, trips, "stop_id\nA\nC\nD")
    assert (scenario.network.node_ids, scenario.mean_trip) == (("A", "C"), 600)
    assert noted(scenario, "does not list ('B' and 'D')")
    with pytest.raises(InputError, match="needs a column with these ids"):
        town(tmp_path, MINUTES, stops="stop_id\nX\nY\nZ")


PLACES = [{"name": "High Street", "location": point} for point in POINTS]
ANSWERS = {
    "OSRM": {"code": "Ok", "sources": PLACES, "destinations": PLACES, "durations": SECONDS},
    "GraphHopper": {"distances": [[3000] * 3] * 3, "times": SECONDS},
    "Valhalla": {
        "sources": [[{"lon": lon, "lat": lat} for lon, lat in POINTS]],
        "sources_to_targets": [[{"time": at, "distance": 3} for at in row] for row in SECONDS],
        "units": "kilometers",
    },
    "Google": {
        "origin_addresses": ["a", "b", "c"],
        "rows": [{"elements": [{"duration": {"value": at}} for at in row]} for row in SECONDS],
    },
}


@pytest.mark.parametrize("service", ANSWERS)
def test_a_routing_services_answer(tmp_path, service):
    answer = json.dumps(ANSWERS[service])
    assert times(town(tmp_path, answer, name="table.json")) == SECONDS
    named = town(tmp_path, answer, "from,to\nDam,A", STOPS, name="table.json")
    assert trip_shares(named) == {("C", "A"): 1} and named.mean_trip == 480
    assert (named.network.lengths.max() == 3000) == (service in ("GraphHopper", "Valhalla"))


def test_an_answers_places_are_found_by_their_coordinates(tmp_path):
    answer, (header, *rows) = json.dumps(ANSWERS["OSRM"]), STOPS.splitlines()
    assert town(tmp_path, answer, TRIPS[2], name="table.json").mean_trip == 480
    stops = "\n".join([header, *rows[::-1]])
    assert town(tmp_path, answer, TRIPS[0], stops, name="table.json").mean_trip == 480
    with pytest.raises(InputError, match="'3' is no node"):  # as if they were numbered from 1
        town(tmp_path, answer, "from,to\n1,2\n1,3", name="table.json")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"durations": SECONDS[:2]}, "same places as sources and as destinations"),
        ({"destinations": PLACES[::-1]}, "in the same order"),
        ({"durations": None}, "has no travel times"),
        ({"durations": [[0, "far"], [1, 0]]}, "not a routing service's table"),
        ({"durations": [[0, -1, 1]] * 3}, "negative"),
    ],
)
def test_faulty_answers(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        town(tmp_path, json.dumps(ANSWERS["OSRM"] | changes), name="table.json")


@pytest.mark.parametrize("trips", TRIPS)
def test_stops_alone_are_joined_by_straight_lines(tmp_path, trips):
    scenario = town(tmp_path, STOPS, trips)
    assert trip_shares(scenario) == {("C", "A"): 1}
    assert times(scenario)[0][1] == pytest.approx(A_TO_B, abs=0.01)
    assert scenario.mean_trip == pytest.approx(A_TO_B * 2**0.5, rel=0.001)
    [warning] = scenario.warnings
    assert all(words in warning for words in ("estimate", "factor of 1.3", "30 km/h"))


def test_a_trips_stop_goes_before_its_door(tmp_path):
    trips = "o_lon,o_lat,d_lon,d_lat,o_stop,d_stop\n10.1,50,10,50,C,A"
    assert trip_shares(town(tmp_path, STOPS, trips)) == {("C", "A"): 1}


def test_stops_in_other_forms(tmp_path):
    frame = pd.read_csv(io.StringIO(STOPS))
    feed = frame.rename(columns={"lon": "stop_lon", "lat": "stop_lat"}).to_csv(index=False)
    write(tmp_path, {"feed/stops.txt": feed + "C,Dam,10.028,50.018\nD,New,0,0"})
    zipped = shutil.make_archive(tmp_path / "feed", "zip", tmp_path / "feed")
    x, y = pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform(frame.lon, frame.lat)
    forms = [(form, None) for form in (tmp_path / "feed", zipped, frame, frame[["lon", "lat"]])]
    for network, crs in [*forms, (pd.DataFrame({"x": x, "y": y}), "EPSG:3857")]:
        scenario = open_scenario(network, None, TownOptions(crs=crs, default_speed=60))
        assert scenario.network.stop_count == 3
        assert times(scenario)[0][1] == pytest.approx(A_TO_B / 2, abs=0.01)


def test_plain_coordinates_need_a_unit(tmp_path):
    stops, trips = "stop,x,y\nA,0,0\nB,3,4", "o_x,o_y,d_x,d_y\n0,0.4,3,4\n0,0.6,3,4"
    with pytest.raises(InputError, match="unit of its coordinates"):
        town(tmp_path, stops)
    with pytest.raises(InputError, match="coordinates outside 'EPSG:4326'"):
        town(tmp_path, stops.replace("4", "400"), crs="EPSG:4326")
    scenario = town(tmp_path, stops, trips, length_unit="km")
    assert (scenario.mean_trip, scenario.counts["trips_far_from_streets"]) == (780, 1)


def test_a_point_between_two_stops_is_near_neither(tmp_path):
    scenario = town(tmp_path, STOPS, TRIPS[2] + "\n10,50.009,10,50")
    assert scenario.counts["trips_kept"] == 1 and noted(scenario, "from any stop")


@pytest.mark.parametrize(("name", "header"), [("nodes.csv", "id"), ("town.csv", "node_id")])
def test_nodes_without_their_edges_are_no_stops(tmp_path, name, header):
    nodes = STOPS.replace("stop_id", header)
    with pytest.raises(InputError, match=f"no table of edges.*stop={header}"):
        town(tmp_path, nodes, name=name)
    assert town(tmp_path, nodes, name=name, column=f"stop={header}").network.stop_count == 3


def test_trips_are_no_stops(tmp_path):
    with pytest.raises(InputError, match="needs a header row with from"):
        town(tmp_path, "id,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat\n1,10,50,11,51\n2,9,5,9,6")


def test_the_limit_of_places_counts_those_in_the_area(tmp_path, monkeypatch):
    monkeypatch.setattr(bare_places, "MAX_PLACES", 2)
    for network in (STOPS, MINUTES, json.dumps(ANSWERS["OSRM"])):
        with pytest.raises(InputError, match="has 3 places, and the limit"):
            town(tmp_path, network, name="network")
    scenario = town(tmp_path, STOPS, "from,to\nA,B\nA,C", area="9.9,49,10.01,51")
    assert (scenario.network.stop_count, scenario.counts["trips_outside_area"]) == (2, 1)


def scattered_stops(count):
    points = np.random.default_rng(0).uniform(0, 9000, (count, 2)).round()
    stops = pd.DataFrame(
        {"stop": [f"{n:04}" for n in range(count)], "x": points[:, 0], "y": points[:, 1]}
    )
    straight = np.linalg.norm(points - points[:, None], axis=2)
    return open_scenario(stops, None, TownOptions(length_unit="m")), straight * 1.3 / (30 / 3.6)


def test_few_stops_keep_their_times_and_many_need_few_streets(monkeypatch):
    exact, expected = scattered_stops(200)
    np.testing.assert_allclose(times(exact), expected, atol=0.005)
    monkeypatch.setattr(joining, "EXACT_PLACES", 100)
    thinned, _ = scattered_stops(200)
    np.testing.assert_allclose(times(thinned), expected, rtol=0.01)
    assert len(thinned.network.tails) < len(exact.network.tails) / 2


def test_the_map_is_not_filled_with_lines():
    axes = Figure().subplots()
    draw_town(axes, scattered_stops(50)[0].network)
    assert 50 < len(axes.collections[0].get_segments()) <= 200


def test_a_fleet_serves_a_matrix(tmp_path):
    scenario = town(tmp_path, MINUTES, "time,from,to\n7:00,C,A\n8:00,C,A", STOPS, replay=True)
    run = ridepool.simulate(scenario, fleet_size=1, dispatcher="balanced")
    assert (run.served_share, run.mean_ride) == (1, 480)
