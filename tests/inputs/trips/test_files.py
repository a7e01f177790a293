import pytest

from ridepool import InputError, open_scenario
from tests.towns import ROW, noted, open_files, trip_shares, write

SAME_DEMAND = {
    "table": "origin,destination,trips\na,d,30\nc,b,10",
    "rows to add up": "From Node;To Node;Volume\nc;b;10\na;d;12,5\na;d;17,5\nb;unused;0",
    "passengers": "origin,destination,passengers\na,d,30\nc,b,10",
    "matrix": "Trips a day\n,a,b,c,d,Total\na,,0,0,30,30\nc,0,10,0,0,10\nTotal,0,10,0,30,40",
    "list": "start,end\n" + "a,d\n" * 30 + "c,b\n" * 10,
    "dates only": "date,start,end\n" + "5.3.2024,a,d\n" * 30 + "6.3.2024,c,b\n" * 10,
    "dotted dates": "date,from,to,trips\n5.3.2024,a,d,30.000\n6.3.2024,c,b,10",
    "points": "o_x,o_y,d_x,d_y,count\n-20,5,3100,0,30\n2000,400,1040,-40,10",
}


@pytest.mark.parametrize("content", SAME_DEMAND.values(), ids=SAME_DEMAND)
def test_every_form_gives_the_same_demand(tmp_path, content):
    scenario = open_files(tmp_path, ROW, content)
    assert trip_shares(scenario) == {("a", "d"): 0.75, ("c", "b"): 0.25}
    assert scenario.mean_trip == 0.75 * 300 + 0.25 * 100
    assert scenario.load_at(rate=72, fleet_size=2) == pytest.approx(2.5)
    assert scenario.digest == open_files(tmp_path, ROW, SAME_DEMAND["table"]).digest


@pytest.mark.parametrize("header", ["orig_taz,dest_taz,total", "from,to,flow"])
def test_zones_are_spread_over_their_nodes(tmp_path, header):
    scenario = open_files(tmp_path, ROW, f"{header}\nwest,east,4\nwest,west,4")
    between = {(origin, destination): 1 / 8 for origin in "ab" for destination in "cd"}
    assert trip_shares(scenario) == between | {("a", "b"): 1 / 4, ("b", "a"): 1 / 4}
    assert scenario.counts["trips_within_zone"] == 4


def test_weights(tmp_path):
    scenario = open_files(tmp_path, ROW, "node,weight\na,1\nb,1\nd,2\ne,4")
    products = {"ab": 1, "ba": 1, "ad": 2, "da": 2, "bd": 2, "db": 2}
    assert trip_shares(scenario) == pytest.approx({tuple(k): n / 10 for k, n in products.items()})
    assert noted(scenario, "strongly connected part: 4 (50.0%), first on line 5")


def test_weights_by_zone_and_direction(tmp_path):
    scenario = open_files(tmp_path, ROW, "zone,productions,attractions\nwest,6,0\neast,0,2")
    assert trip_shares(scenario) == {(a, b): 0.25 for a in "ab" for b in "cd"}


def test_what_is_dropped_is_counted(tmp_path):
    scenario = open_files(tmp_path, ROW, "from,to,trips\na,b,1\nb,b,2\ne,a,3\nNaN,a,4")
    assert trip_shares(scenario) == {("a", "b"): 1}
    counts = {"read": 10, "kept": 1, "to_same_stop": 2, "cut_off": 3, "incomplete": 4}
    assert {name: scenario.counts[f"trips_{name}"] for name in counts} == counts


def test_points_far_from_any_street(tmp_path):
    # The first point is 100 m from a street, but 450 m from its nearest node.
    trips = "from_x,from_y,to_x,to_y\n440,100,3000,0\n1000,300,3000,0"
    scenario = open_files(tmp_path, ROW, trips, max_snap=200)
    assert trip_shares(scenario) == {("a-b@440m", "d"): 1}
    assert noted(scenario, "200 m (`max_snap`) from any street: 1 (50.0%), first on line 3")


LON_LAT_TRIP = "pickup_latitude,pickup_longitude,dropoff_lat,dropoff_lng\n60.0001,3.0001,60,3.0179"


def test_degrees(tmp_path):
    nodes = "id,x,y\na,3,60\nb,3.018,60\nc,3.036,60\nd,3.054,60\ne,3,60.009"
    scenario = open_files(tmp_path, ROW | {"nodes.csv": nodes}, LON_LAT_TRIP)
    assert trip_shares(scenario) == {("a", "b"): 1}
    assert scenario.network.positions[1, 0] == pytest.approx(1000, abs=1)


def test_degrees_on_a_projected_network(tmp_path):
    rows = [f"{node},{500_000 + 1000 * n},6651411" for n, node in enumerate("abcde")]
    files = ROW | {"nodes.csv": "\n".join(["id,x,y", *rows])}
    with pytest.raises(InputError, match="`crs="):
        open_files(tmp_path, files, LON_LAT_TRIP)
    scenario = open_files(tmp_path, files | {"crs.info": "epsg:32631\n"}, LON_LAT_TRIP)
    assert trip_shares(scenario) == {("a", "b"): 1}


def test_demand_on_a_model_network(tmp_path):
    write(tmp_path, {"trips.csv": "time,from,to\n0,0,2\n0.5,1,0"})
    scenario = open_scenario("ring_5", tmp_path / "trips.csv")
    assert (scenario.mean_trip, scenario.demand.rate) == (1.5, 4)
    assert scenario.network.digest == open_scenario("ring_5", "uniform").network.digest


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,trips\na,b,1\na,z,1", "line 3: to 'z' is no node of town"),
        ("o_zone,d_zone\nwest,north", "line 2: d_zone 'north' is no zone"),
        ("from,to,trips\na,b,-1", "line 2: trips '-1' is negative"),
        ("from,to,trips\na,b,many", "line 2: trips 'many' is not a number"),
        ("from,to,trips\na,b,0", "holds no demand"),
        ("from,to\na,a", "leaves no demand: .* at the same stop"),
        ("o_x,o_y,d_x,d_y\n0,9000,0,0", "leaves no demand: .*`max_snap`"),
        ("o_lon,o_lat,d_lon,d_lat\n0,95,0,0", "line 2: o_lat '95' is not between"),
        ("node,weight\na,1", "two different stops"),
        ("colour,size\nred,1", "needs a header row with origin and destination"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"demand\.csv.*{message}"):
        open_files(tmp_path, ROW, content)


@pytest.mark.parametrize(
    "content",
    [
        "from,to,trips\na,a,\na,d,30\nc,b,10\nd,a,-",
        "from/to,a,b,d\na,-,,30\nc,0,10,n/a",
        "origin,b,d,All\na,0,30,30\nc,10,0,10\nAll,10,30,40",
        "origin,name,b,d,Remarks\na,Mill,0,30,checked\nc,Quay,10,0,",
    ],
)
def test_blank_cells_margins_and_remarks(tmp_path, content):
    scenario = open_files(tmp_path, ROW, content)
    assert trip_shares(scenario) == {("a", "d"): 0.75, ("c", "b"): 0.25}
    assert noted(scenario, "Blank amounts") or noted(scenario, "Not used")


def test_a_matrix_does_not_lose_an_unknown_place(tmp_path):
    with pytest.raises(InputError, match="'z' is no node"):
        open_files(tmp_path, ROW, ",z,a,b\na,5,0,1\nb,5,1,0")
