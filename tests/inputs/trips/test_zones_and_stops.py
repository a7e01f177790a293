import shutil
import sys

import geopandas
import numpy as np
import pytest
from scipy.spatial import KDTree
from shapely import box

from ridepool import InputError
from ridepool.inputs.trips.nearest import NearestFinder
from ridepool.study.config import load_config
from ridepool.study.scenario_sources import ScenarioSource
from tests.towns import AVENUE, ROW, noted, open_files, street_times, trip_shares, write

# As in New York's file, a running number and a name stand beside the id that trips use.
ZONES = geopandas.GeoDataFrame(
    {
        "OBJECTID": [1, 2, 3, 4],
        "zone": ["East", "West", "Pier", "Isle"],
        "LocationID": [2, 1, 3, 4],
    },
    geometry=[
        box(-73.975, 40.74, -73.95, 40.76),
        box(-74.0, 40.74, -73.975, 40.76),
        box(-73.961, 40.751, -73.959, 40.752),
        box(-73.5, 40.74, -73.4, 40.76),
    ],
    crs="EPSG:4326",
)
TAXI = "tpep_pickup_datetime,PULocationID,DOLocationID\n2019-03-15 07:00:00,1,2\n"
WEST_TO_EAST = {(origin, destination): 0.25 for origin in "12" for destination in "34"}


def saved(folder, name, crs="EPSG:2263", shapes=ZONES):
    (folder / "gis").mkdir(exist_ok=True)
    shapes.to_crs(crs).to_file(folder / "gis" / name.replace(".zip", ".shp"))
    if name.endswith(".zip"):
        return shutil.make_archive(folder / "zones", "zip", folder, "gis")
    return folder / "gis" / name


@pytest.mark.parametrize(
    "form", ["z.geojson EPSG:4326", "z.geojson", "z.gpkg", "z.shp", "z.zip", "frame"]
)
def test_zones_as_polygons(tmp_path, form):
    zones = ZONES.to_crs("EPSG:3857") if form == "frame" else saved(tmp_path, *form.split())
    scenario = open_files(tmp_path, AVENUE, TAXI, zones=zones)
    assert trip_shares(scenario) == WEST_TO_EAST
    assert noted(scenario, "Zones go by 'LocationID'. 'OBJECTID' could do too")


@pytest.mark.parametrize(
    ("demand", "column"),
    [
        ("origin,destination,trips\n1,2,5", None),
        ("pickup_tract,dropoff_tract,pickup_area,dropoff_area\n170,171,1,2", None),
        ("from,to\nWest,East", None),
        (",1,2\n1,0,5\n2,0,0", None),
        ("from_zone,to_zone\n2,1", "zone=OBJECTID"),
    ],
)
def test_any_demand_can_name_the_zones(tmp_path, demand, column):
    assert (
        trip_shares(open_files(tmp_path, AVENUE, demand, zones=ZONES, column=column))
        == WEST_TO_EAST
    )


def test_zones_beside_the_streets_far_away_or_unknown(tmp_path):
    rows = "".join(f"2019-03-15 07:30:00,3,{zone}\n" for zone in (1, 4, 264))
    scenario = open_files(tmp_path, AVENUE, TAXI.replace(",1,2", ",3,1") + rows, zones=ZONES)
    assert trip_shares(scenario) == {("4", "1"): 0.5, ("4", "2"): 0.5}
    assert (scenario.counts["trips_cut_off"], scenario.counts["trips_in_unknown_zones"]) == (1, 1)


def test_zones_as_centroids_or_lists_of_nodes(tmp_path):
    files = {
        "centroids.csv": "LocationID,Centroid Lon,Centroid Lat\n1,-73.961,40.75\n2,-73.98,40.751",
        "members.csv": "node,zone\n1,1\n2,1\n3,2\n4,2",
    }
    write(tmp_path, files)
    centroids, members = (
        open_files(tmp_path, AVENUE, TAXI, zones=tmp_path / name) for name in files
    )
    assert (trip_shares(centroids), trip_shares(members)) == ({("4", "2"): 1}, WEST_TO_EAST)


@pytest.mark.parametrize(
    "demand",
    [
        TAXI,
        "time,pickup_zone,dropoff_zone\n7:00,1,2",
        "Pickup Census Tract,Dropoff Census Tract\n1,2",
    ],
)
def test_zones_are_not_taken_for_nodes(tmp_path, demand):
    with pytest.raises(InputError, match=r"names zones, and town has none.*`zones`"):
        open_files(tmp_path, AVENUE, demand)


def test_unless_the_user_says_so(tmp_path):
    column = {"origin_node": "PULocationID", "destination_node": "DOLocationID"}
    assert trip_shares(open_files(tmp_path, AVENUE, TAXI, column=column)) == {("1", "2"): 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            '{"type": "FeatureCollection", "features": [{"geometry": {"type": "x"}}]}',
            "not valid GeoJSON",
        ),
        ('{"type": "FeatureCollection", "features": []}', "holds no shapes"),
        ('{"type": "Point", "coordinates": [9, 50]}', "No zone of .* lies on the streets"),
        ('{"type": "Point", "coordinates": [Infinity, 50]}', "not a finite number"),
        ("zone,colour\n1,red", "a zone's id and its lon and lat"),
        ("zone,node\n8,1\n9,2", "PULocationID '1' is no zone of .*zones.txt"),
        (b"\x00\x00\x27\x0a...", "Cannot read"),
    ],
)
def test_faulty_zones(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        open_files(
            tmp_path, AVENUE, TAXI, zones=write(tmp_path, {"zones.txt": content}) / "zones.txt"
        )


def test_a_missing_library_is_named_by_its_extra(tmp_path, monkeypatch):
    zones = saved(tmp_path, "z.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"pip install 'ridepool\[geo\]'"):
        open_files(tmp_path, AVENUE, TAXI, zones=zones)


def test_a_config_finds_these_files_beside_it_and_notices_changes(tmp_path):
    write(tmp_path / "town", AVENUE | {"trips.csv": TAXI})
    saved(tmp_path, "z.shp"), saved(tmp_path, "area.geojson")

    def source():
        options = {"zones": "gis/z.shp", "area": "gis/area.geojson"}
        return ScenarioSource.beside(tmp_path, "town", "town/trips.csv", options)

    assert trip_shares(source().open()) == WEST_TO_EAST
    keys = {source().key}
    saved(tmp_path, "z.shp", shapes=ZONES.assign(LocationID=[1, 2, 3, 4]))  # only the .dbf differs
    keys.add(source().key)
    saved(tmp_path, "area.geojson", shapes=ZONES[:2])
    assert len(keys | {source().key}) == 3


def test_a_config_takes_lists_and_mappings(tmp_path):
    write(tmp_path / "town", AVENUE | {"trips.csv": "when,von,to\n2024-03-05 07:00,2,4"})
    config = """sweeps:
  peak:
    networks: town
    demand: town/trips.csv
    area: [-73.985, 40.7, -73.9, 40.8]
    column: {origin: von}
    days: mon,tue,2024-03-05
    speed_factor: 0.5
    fleet_sizes: 2
"""
    [source] = load_config(
        write(tmp_path, {"config.yaml": config}) / "config.yaml"
    ).sources.values()
    assert (source.open().network.node_count, source.open().mean_trip) == (3, 400)


STOPS = (
    "stop_id,stop_name,stop_lat,stop_lon,zone_id\n1,Quay,40.75,-73.96,A\n2,Mill,40.75,-73.99,A\n"
)


@pytest.mark.parametrize(
    "demand", ["from_stop_id,to_stop_id\n1,2", "origin,destination\n1,2", "from,to\nQuay,Mill"]
)
def test_stops_go_by_the_ids_and_names_of_their_list(tmp_path, demand):
    stops = write(tmp_path, {"stops.txt": STOPS}) / "stops.txt"
    scenario = open_files(tmp_path, AVENUE, demand, stops=stops)
    assert trip_shares(scenario) == {("4", "1"): 1}
    assert noted(scenario, "read as stops, but could be nodes") == demand.startswith("origin")


def test_stop_ids_are_never_silently_nodes(tmp_path):
    stops = write(tmp_path, {"stops.txt": STOPS}) / "stops.txt"
    with pytest.raises(InputError, match="'3' is no stop"):
        open_files(tmp_path, AVENUE, "from_stop,to_stop\n1,3", stops=stops)
    assert noted(
        open_files(tmp_path, AVENUE, "from_stop,to_stop\n1,3"), "as the nodes with the same"
    )


def test_a_zone_behind_one_way_ramps_keeps_its_trips(tmp_path):
    # Zone 1 is left by 4 and 5 towards 7, and reached from 8 by 6. Zone 3 can only be left.
    links = ["1 4", "4 5", "5 7", "8 6", "6 1", "2 9", "9 2", "3 4", "7 8", "8 7", "8 9", "9 8"]
    rows = "".join(f"{link} 9 1 1;\n" for link in links)
    files = {"x_net.tntp": f"<FIRST THRU NODE> 4\n<END OF METADATA>\n{rows}"}
    trips = "Origin 1\n2 : 1;\nOrigin 2\n1 : 2; 3 : 4;\nOrigin 3\n2 : 1;"
    scenario = open_files(tmp_path, files, trips, time_unit="min", length_unit="km")
    assert trip_shares(scenario) == {("7", "9"): 0.5, ("9", "8"): 0.5}
    assert scenario.counts["trips_cut_off"] == 4


@pytest.mark.parametrize(("lost", "warned"), [(20, False), (21, True)])
def test_losing_over_a_fifth_is_a_warning(tmp_path, lost, warned):
    trips = f"from,to,trips\na,b,{100 - lost}\ne,a,10\nb,b,{lost - 10}"
    warnings = open_files(tmp_path, ROW, trips).warnings
    assert [warning[:16] for warning in warnings] == ["21% of the trips"] * warned


def test_trips_outside_the_window_are_not_lost(tmp_path):
    trips = "time,from,to\n7:00,a,b\n" + "12:00,a,\n" * 9
    assert not open_files(tmp_path, ROW, trips, window="07:00-08:00").warnings


@pytest.mark.parametrize("form", ["box", "text", "a.geojson", "a.shp"])
def test_an_area_cuts_streets_and_trips(tmp_path, form):
    bounds = (-73.985, 40.7, -73.9, 40.8)
    shapes = geopandas.GeoDataFrame(geometry=[box(*bounds)], crs="EPSG:4326")
    area = {"box": bounds, "text": str(bounds)}.get(form) or saved(tmp_path, form, shapes=shapes)
    trips = "o_lon,o_lat,d_lon,d_lat\n-73.98,40.75,-73.96,40.75\n-73.9851,40.75,-73.97,40.75"
    scenario = open_files(tmp_path, AVENUE, trips, area=area)
    assert sorted(map("".join, street_times(scenario))) == ["23", "32", "34", "43"]
    assert (trip_shares(scenario), scenario.counts["trips_outside_area"]) == ({("2", "4"): 1}, 1)


def test_an_area_in_the_networks_own_coordinates(tmp_path):
    assert open_files(tmp_path, ROW, area="500,-10,2500,10").network.node_ids == ("b", "c")


@pytest.mark.parametrize(
    ("area", "message"),
    [
        ("40.7,-74,40.8,-73.9", "they span -73.99,40.75,-73.96,40.75"),
        ("-73.9,40.7,-74,40.8", "west,south,east,north"),
        ("1,2,3", "west,south,east,north"),
        ("nowhere.geojson", "no file"),
    ],
)
def test_mistaken_areas(tmp_path, area, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, AVENUE, area=area)


def test_the_grid_finds_what_a_tree_finds():
    generator = np.random.default_rng(0)
    targets = np.concatenate([generator.normal(0, scale, (60, 2)) for scale in (1, 30)]).round()
    points = generator.normal(0, 40, (20_000, 2)).round(1)
    finder = NearestFinder(targets, len(points))
    assert finder.has_grid
    (gaps, found), (expected_gaps, expected) = finder.query(points), KDTree(targets).query(points)
    np.testing.assert_array_equal(found, expected)
    np.testing.assert_allclose(gaps, expected_gaps)
