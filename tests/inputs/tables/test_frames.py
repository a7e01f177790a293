import io

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import ridepool
from ridepool import InputError, TownOptions, open_scenario
from tests.towns import AVENUE, ROW, open_files, street_times, trip_shares, write

EDGES = "from,to,length_m,time_s,oneway\n1,2,850,100.1,no\n2,3,850,90,no\n3,4,850,1.234,no\n"
NODES = AVENUE["nodes.csv"]
TRIPS = """time,origin,destination
2024-03-05 07:00:00,1,4
2024-03-05 07:10:30,3,2
2024-03-05 07:20:00,,2
2024-03-05 08:59:59,4,1
"""


def frame(text, **how):
    return pd.read_csv(io.StringIO(text), **how)


def times_as(convert):
    return lambda trips: trips.assign(time=convert(pd.to_datetime(trips["time"])))


TYPED = {
    "as read": lambda trips: trips,
    "datetimes": times_as(lambda times: times),
    "in seconds": times_as(lambda times: times.astype("datetime64[s]")),
    "with a zone": times_as(lambda times: times.dt.tz_localize("Asia/Kolkata")),
    "since midnight": times_as(lambda times: times - times.dt.normalize()),
    "times of day": times_as(lambda times: times.dt.time),
    "categories": lambda trips: trips.astype("category"),
    "nullable": lambda trips: trips.convert_dtypes(),
    "objects": lambda trips: trips.astype(object),
    "time as index": lambda trips: times_as(lambda times: times)(trips).set_index("time"),
    "ids as index": lambda trips: trips.set_index(["origin", "destination"]),
    "index and column": lambda trips: trips.set_index("origin", drop=False),
    "shuffled": lambda trips: trips.iloc[::-1],
}


@pytest.mark.parametrize("typed", TYPED.values(), ids=TYPED)
def test_a_trip_list_gives_what_its_csv_gives(tmp_path, typed):
    options = {"window": "07:00-09:00", "replay": True}
    saved = open_files(tmp_path, {"edges.csv": EDGES}, TRIPS, **options)
    given = open_scenario(frame(EDGES), typed(frame(TRIPS)), TownOptions(**options))
    assert (given.digest, given.demand.rate) == (saved.digest, 1.5)
    assert given.counts["trips_incomplete"] == 1


@pytest.mark.parametrize(
    "types", [{"from": float, "to": "category"}, {"time_s": "float32"}, {"length_m": "Int64"}, str]
)
def test_edges_give_what_their_csv_gives(tmp_path, types):
    edges = frame(EDGES).assign(oneway=False).astype(types)
    assert open_scenario(edges).digest == open_files(tmp_path, {"edges.csv": EDGES}).digest


def test_stops_and_the_public_functions(tmp_path):
    stops = write(tmp_path, {"stops.csv": "node\n1\n3\n4\n"}) / "stops.csv"
    saved = open_files(tmp_path, {"edges.csv": EDGES}, TRIPS, stops=stops)
    how = {"fleet_size": 2, "load": 1, "requests": 100}
    given = ridepool.simulate(frame(EDGES), demand=frame(TRIPS), stops=pd.read_csv(stops), **how)
    assert given.mean_wait == ridepool.simulate(saved, **how).mean_wait


def points(table, crs="EPSG:4326"):
    shapes = geopandas.points_from_xy(table["lon"], table["lat"], crs="EPSG:4326")
    return geopandas.GeoDataFrame(table.drop(columns=["lon", "lat"]), geometry=shapes).to_crs(crs)


def lines(crs):
    place = frame(NODES).set_index("node").loc
    edges = frame(EDGES)
    shapes = [LineString([place[a], place[b]]) for a, b in edges[["from", "to"]].to_numpy()]
    return geopandas.GeoDataFrame(edges, geometry=shapes, crs="EPSG:4326").to_crs(crs)


PLACED = {
    "pair": lambda: (frame(NODES), frame(EDGES)),
    "pair reversed": lambda: [frame(EDGES), frame(NODES)],
    "unnamed index": lambda: (frame(NODES, index_col=0).rename_axis(None), frame(EDGES)),
    "points": lambda: (points(frame(NODES)), frame(EDGES)),
    "projected points": lambda: (points(frame(NODES), "EPSG:2263"), frame(EDGES)),
    "lines": lambda: lines("EPSG:4326"),
    "projected lines": lambda: lines("EPSG:32618"),
}


@pytest.mark.parametrize("network", PLACED.values(), ids=PLACED)
def test_nodes_get_their_coordinates(network):
    stops = points(frame(NODES).drop(columns="node").iloc[[3, 1]], "EPSG:3857")
    trips = frame("o_lon,o_lat,d_lon,d_lat\n-73.961,40.75,-73.99,40.751")
    scenario = open_scenario(network(), trips, TownOptions(stops=stops))
    assert trip_shares(scenario) == {("4", "2"): 1}


def test_lines_give_their_lengths():
    edges = lines("EPSG:4326").drop(columns=["length_m", "time_s"])
    assert open_scenario(edges).network.lengths == pytest.approx(844, abs=1)


def test_osmnx_frames():
    index = pd.MultiIndex.from_tuples([(7, 8, 0), (8, 7, 0)], names=["u", "v", "key"])
    values = {"osmid": [[1, 2], 3], "length": 100.0, "travel_time": [9.0, 12.0], "oneway": True}
    nodes = pd.DataFrame({"x": [0, 0.001], "y": 50.0}, pd.Index([7, 8], name="osmid"))
    scenario = open_scenario((nodes, pd.DataFrame(values, index)))
    assert street_times(scenario) == {("7", "8"): 9, ("8", "7"): 12}


def test_tables_that_pandas_builds():
    trips = pd.DataFrame({"origin": [*"aaac"], "destination": [*"dddb"]})
    matrix = pd.crosstab(trips["origin"], trips["destination"])
    counted = trips.groupby(["origin", "destination"]).size()
    for demand in (matrix, matrix.rename_axis(None), matrix.reset_index(), counted):
        scenario = open_scenario(frame(ROW["edges.csv"]), demand)
        assert trip_shares(scenario) == {("a", "d"): 0.75, ("c", "b"): 0.25}
    weights = pd.DataFrame({"weight": [1, 1]}, index=["a", "c"])
    assert len(trip_shares(open_scenario(frame(ROW["edges.csv"]), weights))) == 2


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (frame(EDGES).assign(time_s=[1, -2, 3]), "edges table, row 1: time_s '-2' is negative"),
        (frame(EDGES).assign(time_s=[1, 2, np.inf]), "row 2: time_s 'inf' is not a number"),
        (frame(EDGES).assign(to=[2, np.nan, 4]), "row 1: to is blank"),
        (frame(EDGES).assign(to=2.0**60), "has lost digits"),
        (frame(EDGES).iloc[:0], "no rows"),
        (frame(NODES), "lists nodes, and no table of edges"),
        ((frame(EDGES), None), r"the pair \(nodes, edges\)"),
    ],
)
def test_refusals(edges, message):
    with pytest.raises(InputError, match=message):
        open_scenario(edges)
