"""Trips start and end on the street beside them."""

import networkx as nx
import numpy as np
import pytest

import ridepool
from ridepool.inputs.streets import doors
from tests.extracts import degrees, extract, opened, seconds, trips_between
from tests.towns import ROW, noted, open_files, trip_shares, write

LONG_ROAD = extract({1: (0, 0), 2: (3000, 0), 3: (6000, 0)}, {11: ([1, 2, 3], "")})
BEND = {1: (0, 0), 2: (0, 1000), 3: (1000, 1000), 4: (1000, 0)}
HOUSES = trips_between(((1000, 40), (2000, -40)), ((4500, 0), (3000, 300)))


def campus(tags="highway=service"):
    """The clinic, 6, lies 700 m up a road that leaves the street between two of its nodes."""
    nodes = {1: (0, 0), 2: (1000, 0), 3: (2000, 0), 5: (1000, 300), 6: (1000, 700), 7: (900, 300)}
    return extract(nodes, {11: ([1, 2, 3], ""), 12: ([2, 5, 6], tags), 13: ([5, 7], tags)})


def test_houses_on_a_long_road(tmp_path):
    scenario = opened(tmp_path, LONG_ROAD, HOUSES)
    assert trip_shares(scenario) == {
        ("1-3@1000m", "1-3@2000m"): 0.5,
        ("1-3@4500m", "1-3@3000m"): 0.5,
    }
    assert scenario.mean_trip == pytest.approx(125, abs=0.01)
    assert scenario.network.lengths.sum() == pytest.approx(12_000, abs=0.1)
    assert noted(scenario, "Points move by 95 m on average to where a vehicle stops")
    assert noted(scenario, "and by at most 300 m")


def test_a_street_has_its_real_shape(tmp_path):
    trips = trips_between(((500, 1020), (0, 0)), ((500, 100), (0, 0)))
    scenario = opened(tmp_path, extract(BEND, {11: ([1, 2, 3, 4], "")}), trips, max_snap=200)
    assert scenario.mean_trip == pytest.approx(150, abs=0.01)
    assert scenario.counts["trips_far_from_streets"] == 1


@pytest.mark.parametrize("turned", [1, -1])
def test_a_graph_may_give_the_shape(tmp_path, turned):
    graph = nx.Graph(crs="epsg:4326")
    for node in (1, 4):
        graph.add_node(node, **dict(zip("xy", degrees(*BEND[node]), strict=True)))
    corners = ["{} {}".format(*degrees(*corner)) for corner in BEND.values()][::turned]
    shape = f"LINESTRING ({', '.join(corners)})"
    graph.add_edge(1, 4, length=3000, travel_time=300, geometry=shape, osmid=11)
    trips = write(tmp_path, {"trips.csv": trips_between(((0, 0), (200, 1020)))}) / "trips.csv"
    assert ridepool.open_scenario(graph, trips).mean_trip == pytest.approx(120)


def test_a_point_near_a_node_keeps_it_and_the_town_its_digest(tmp_path):
    trips = trips_between(((90, 30), (6000, 400)))
    scenario = opened(tmp_path, LONG_ROAD, trips)
    assert scenario.digest == opened(tmp_path, LONG_ROAD, "from,to\n1,3").digest
    assert opened(tmp_path, campus()).digest == opened(tmp_path, campus("highway=path")).digest


def test_a_one_way_street_and_a_motorway(tmp_path):
    ways = {11: ([1, 2, 3], "oneway=yes"), 12: ([3, 4, 1], "highway=motorway")}
    scenario = opened(tmp_path, extract(BEND, ways), trips_between(((0, 700), (300, 200))))
    assert trip_shares(scenario) == {("1-3@700m", "1-3@200m"): 1}
    assert scenario.mean_trip == pytest.approx(350, abs=0.01)


@pytest.mark.parametrize("tags", ["highway=service", "access=private", "highway=track access=yes"])
@pytest.mark.parametrize("trips", [trips_between(((0, 0), (1000, 700))), "from,to\n1,6"])
def test_a_clinic_up_a_side_street(tmp_path, tags, trips):
    scenario = opened(tmp_path, campus(tags), trips)
    assert trip_shares(scenario) == {("1", "6"): 1}
    assert 174.7 <= scenario.mean_trip < 180
    assert scenario.network.node_ids[: scenario.network.stop_count] == ("1", "3", "6")


@pytest.mark.parametrize(
    "tags", ["highway=service access=private", "highway=track", "highway=service oneway=yes"]
)
def test_a_side_street_that_cannot_be_used(tmp_path, tags):
    trips = trips_between(((0, 0), (1000, 700)), ((0, 0), (2000, 0)))
    assert opened(tmp_path, campus(tags), trips).counts["trips_far_from_streets"] == 1


def test_given_stops_stay_the_only_ones(tmp_path):
    rows = ["{},{},{}".format(name, *degrees(x, 20)) for name, x in (("Mill", 1200), ("Inn", 3200))]
    stops = write(tmp_path, {"stops.csv": "\n".join(["name,lon,lat", *rows])}) / "stops.csv"
    listed = opened(tmp_path, LONG_ROAD, trips_between(((900, 0), (4000, 0))), stops=stops)
    assert (listed.network.stop_count, round(listed.mean_trip)) == (2, 200)
    assert noted(listed, "Listed stops move by 20 m") and noted(listed, "by at most 800 m")
    trips = trips_between(((1000, 0), (5000, 0)), ((2000, 0), (4000, 0)))
    assert opened(tmp_path, LONG_ROAD, trips, stops=2).network.node_ids == ("1", "3")
    assert opened(tmp_path, LONG_ROAD, trips, stops=3).network.stop_count == 3


def test_posted_speeds_know_no_doors(tmp_path):
    trips = trips_between(((1000, 0), (5000, 0)))
    assert trip_shares(opened(tmp_path, LONG_ROAD, trips, posted_speeds=True)) == {("1", "3"): 1}


def test_many_doors_keep_their_distance(tmp_path, monkeypatch):
    monkeypatch.setattr(doors, "MOST_DOORS", 20)
    trips = trips_between(*(((x, 0), (6000, 0)) for x in range(200, 3000, 20)))
    scenario = opened(tmp_path, LONG_ROAD, trips)
    assert scenario.network.stop_count == 2 + 15 and noted(scenario, "they are 200 m apart")


def test_the_order_of_rows_changes_nothing(tmp_path):
    points = np.random.default_rng(0).integers(0, 3000, (40, 2))
    rows = [f"{start},30,{end},-30" for start, end in points]
    header, *edges = ROW["edges.csv"].splitlines()
    turned = ROW | {"edges.csv": "\n".join([header, *edges[::-1]])}
    first, second = (
        open_files(tmp_path, files, "\n".join(["from_x,from_y,to_x,to_y", *rows[::step]]))
        for files, step in ((ROW, 1), (turned, -1))
    )
    assert first.digest == second.digest and first.network.node_count > 40
    assert seconds(first, "a", "d") == pytest.approx(300, abs=0.02)


def test_a_graph_has_longitudes_and_latitudes(tmp_path):
    scenario = opened(tmp_path, LONG_ROAD, HOUSES)
    graph = ridepool.to_networkx(scenario)
    door = graph.nodes["1-3@1000m"]
    assert (door["lon"], door["lat"]) == pytest.approx(degrees(1000, 0), abs=1e-6)
    assert ridepool.open_scenario(graph).network.digest == scenario.network.digest
