"""Zones, stops and coordinates as agencies, censuses and GIS programs publish them."""

import shutil
import sqlite3
from contextlib import closing

import geopandas
import pyproj
import pytest
from shapely import LineString, Point, box

from ridepool import InputError
from ridepool.study.scenario_sources import ScenarioSource
from tests.towns import AVENUE, ROW, noted, open_files, trip_shares, write

LONS = (-73.99, -73.98, -73.97, -73.96)  # of the nodes 1 to 4
FIRST_TO_THIRD = {("1", "3"): 1}


def layer(lons=LONS, half_width=0.004, **attributes):
    shapes = [box(lon - half_width, 40.74, lon + half_width, 40.76) for lon in lons]
    return geopandas.GeoDataFrame(attributes, geometry=shapes, crs="EPSG:4326")


def points(**attributes):
    return geopandas.GeoDataFrame(attributes, geometry=[Point(x, 40.75) for x in LONS], crs=4326)


def package(folder, **layers):
    for title, shapes in layers.items():
        shapes.to_file(folder / "town.gpkg", layer=title)
    return folder / "town.gpkg"


def listed(folder, content, name="list.csv"):
    return write(folder, {name: content}) / name


@pytest.mark.parametrize(
    "header",
    [
        "Start Breite;Start Länge;Ziel Breite;Ziel Länge",
        "Startbreite;Startlaenge;Zielbreite;Ziellaenge",
        "Breitengrad (Einstieg);Längengrad (Einstieg);Breitengrad (Ausstieg);Längengrad (Ausstieg)",
        "von_lat;von_lon;nach_lat;nach_lon",
        "Latitude de départ;Longitude de départ;Latitude arrivée;Longitude arrivée",
        "latitud_origen;longitud_origen;latitud_destino;longitud_destino",
        "home_lat;home_lon;work_lat;work_lon",
    ],
)
def test_coordinates_in_other_words(tmp_path, header):
    trips = f"{header}\n40,75;-73,99;40,75;-73,97"
    assert trip_shares(open_files(tmp_path, AVENUE, trips)) == FIRST_TO_THIRD


def test_german_stops(tmp_path):
    stops = "Haltestellen-Nr.;Haltestelle;Breite;Länge\n71;Mühle;40,75;-73,99\n72;Tor;40,75;-73,97"
    for trips in ("Starthaltestelle;Zielhaltestelle\n71;72", "Von;Nach\nmühle;TOR"):
        scenario = open_files(tmp_path, AVENUE, trips, stops=listed(tmp_path, stops))
        assert trip_shares(scenario) == FIRST_TO_THIRD


def test_where_riders_live_yields_to_where_trips_start(tmp_path):
    trips = "home_zone,origin,destination\n3,1,3"
    scenario = open_files(tmp_path, AVENUE, trips, zones=layer(zone_id=[1, 2, 3, 4]))
    assert trip_shares(scenario) == FIRST_TO_THIRD


STOPS = "stop_id,lat,lon\nP,40.75,-73.99\nQ,40.75,-73.97\nFar,40.85,-73.97\nNew,,\n"


@pytest.mark.parametrize("header", ["from_stop,to_stop", "origin,destination"])
@pytest.mark.parametrize(
    ("stop", "count", "words"),
    [
        ("Gone", "trips_at_unknown_stops", "list.csv does not list ('Gone')"),
        ("Far", "trips_far_from_streets", "from any street ('Far')"),
        ("New", "trips_incomplete", "blank place ('New')"),
    ],
)
def test_a_stop_without_a_place_costs_only_its_trips(tmp_path, header, stop, count, words):
    trips = f"{header}\nP,Q\nP,{stop}\nP,Q"
    scenario = open_files(tmp_path, AVENUE, trips, stops=listed(tmp_path, STOPS))
    assert (trip_shares(scenario), scenario.counts[count]) == (FIRST_TO_THIRD, 1)
    assert noted(scenario, words) and not scenario.counts["trips_cut_off"]


def test_one_unlisted_stop_does_not_turn_the_others_into_nodes(tmp_path):
    files = {"edges.csv": "from,to,time_s\n" + "".join(f"{n},{n + 1},60\n" for n in range(1, 9))}
    stops = listed(tmp_path, "stop_id,node\n1,9\n2,8\n3,7\n4,6")
    scenario = open_files(tmp_path, files, "from,to\n1,2\n3,4\n1,5", stops=stops)
    assert trip_shares(scenario) == {("9", "8"): 0.5, ("7", "6"): 0.5}


@pytest.mark.parametrize(
    "header",
    [
        "tabblk2010,blklatdd,blklondd",
        "GEOID20,INTPTLAT20,INTPTLON20",
        "GEOID,INTPTLAT,INTPTLONG   ",
    ],
)
def test_commuters_between_census_blocks(tmp_path, header):
    zones = listed(tmp_path, f"{header}\n061,+40.75,-073.99\n062,+40.75,-073.97")
    flows = "w_geocode,h_geocode,S000,SA01\n062,061,3,1\n061,062,1,1"
    scenario = open_files(tmp_path, AVENUE, flows, zones=zones)
    assert trip_shares(scenario) == {("1", "3"): 0.75, ("3", "1"): 0.25}


@pytest.mark.parametrize(
    ("ids", "flows"),
    [
        (("0601", "0602"), "origin_tract,destination_tract\n601,602"),
        (("0601", "1002"), "origin,destination\n601,1002"),
        (("601", "602"), "home_tract,work_tract\n0601,0602"),
        (("1400000US0601", "1400000US0602"), "from_zone,to_zone\n0601,602"),
        (("0601", "0602"), ",601,602\n601,0,4\n602,0,0"),
    ],
)
def test_ids_with_and_without_leading_zeros(tmp_path, ids, flows):
    zones = listed(tmp_path, f"zone,node\n{ids[0]},1\n{ids[1]},3")
    scenario = open_files(tmp_path, AVENUE, flows, zones=zones)
    assert trip_shares(scenario) == FIRST_TO_THIRD and noted(scenario, "leading zeros")


def test_zeros_that_tell_zones_apart_are_kept(tmp_path):
    zones = listed(tmp_path, "zone,node\n07,1\n007,2\n8,3")
    scenario = open_files(tmp_path, AVENUE, "from_zone,to_zone\n07,8\n7,8", zones=zones)
    assert (trip_shares(scenario), scenario.counts["trips_in_unknown_zones"]) == (FIRST_TO_THIRD, 1)


# The station and its entrance lie at other nodes than its platform. Code 20 is another stop's id.
GTFS = """stop_id,stop_code,stop_name,stop_lat,stop_lon,location_type,parent_station
10,20,Mill,40.75,-73.99,,
20,77,Quay,40.75,-73.97,0,hub
hub,,Quay,40.75,-73.98,1,
gate,,Quay,40.75,-73.96,2,hub
stairs,,,,,3,hub
"""


@pytest.mark.parametrize("trip", ["10,20", "20,77", "Mill,Quay", "10,hub"])
@pytest.mark.parametrize("form", ["feed/stops.txt", "feed", "feed.zip"])
def test_gtfs_stops(tmp_path, form, trip):
    write(tmp_path, {"feed/stops.txt": GTFS, "feed/agency.txt": "agency_name\nBus"})
    shutil.make_archive(tmp_path / "feed", "zip", tmp_path, "feed")
    scenario = open_files(tmp_path, AVENUE, f"from_stop,to_stop\n{trip}", stops=tmp_path / form)
    assert (trip_shares(scenario), scenario.network.stop_count) == (FIRST_TO_THIRD, 2)


def test_codes_that_are_ids_too(tmp_path):
    stops = listed(tmp_path, "stop_id,stop_code,node\n7,8,3\n8,7,1")
    by_id = open_files(tmp_path, AVENUE, "from_stop,to_stop\n8,7", stops=stops)
    assert trip_shares(by_id) == FIRST_TO_THIRD and noted(by_id, "'stop_code' could do too")
    for header, column in (("from_stop_code,to_stop_code", None), ("from,to", "stop=stop_code")):
        by_code = open_files(tmp_path, AVENUE, f"{header}\n7,8", stops=stops, column=column)
        assert trip_shares(by_code) == FIRST_TO_THIRD


def test_a_config_notices_changes_in_a_feeds_folder(tmp_path):
    def key(stops):
        write(tmp_path, {"feed/stops.txt": stops})
        return ScenarioSource.beside(tmp_path, "ring_5", None, {"stops": "feed"}).key

    assert key(GTFS) != key(GTFS.replace("Mill", "Dam"))


@pytest.mark.parametrize("name", ["stops.geojson", "stops.shp", "town.gpkg"])
def test_stops_as_a_layer(tmp_path, name):
    package(tmp_path, districts=layer(), lamps=points())
    stops = points(stop_name=[*"PQRS"], lon=[0, 0, 0, 0], lat=[0, 0, 0, 0])[::2].to_crs(2263)
    stops.to_file(tmp_path / name, **({"layer": "bus_stops"} if "gpkg" in name else {}))
    scenario = open_files(tmp_path, AVENUE, "from,to\nP,R", stops=tmp_path / name)
    assert (trip_shares(scenario), scenario.network.stop_count) == (FIRST_TO_THIRD, 2)


def test_a_packages_key_can_hold_the_ids(tmp_path):
    layer(taz=[51, 52, 53, 54]).to_file(tmp_path / "z.gpkg", FID="taz")
    scenario = open_files(tmp_path, AVENUE, "from,to\n51,53", zones=tmp_path / "z.gpkg")
    assert trip_shares(scenario) == FIRST_TO_THIRD


def test_a_key_that_counts_the_rows_yields_to_an_attribute(tmp_path):
    layer(vz=[4, 3, 2, 1]).to_file(tmp_path / "z.gpkg", FID="id")
    scenario = open_files(tmp_path, AVENUE, "from,to\n4,2", zones=tmp_path / "z.gpkg")
    assert trip_shares(scenario) == FIRST_TO_THIRD


def test_zones_come_from_the_layer_with_their_ids(tmp_path):
    roads = geopandas.GeoDataFrame(geometry=[LineString([(0, 0), (1, 1)])], crs=4326)
    zones = package(
        tmp_path,
        roads=roads,
        districts=layer(LONS[:2], id=[1, 2]),
        centres=points(nr=[4, 3, 2, 1]),
        cells=layer(nr=[1, 2, 3, 4]),
    )
    scenario = open_files(tmp_path, AVENUE, "from,to\n1,3", zones=zones)
    assert trip_shares(scenario) == FIRST_TO_THIRD and not scenario.warnings


@pytest.mark.parametrize("form", ["package", "zip"])
def test_layers_that_fit_alike_are_a_warning_until_one_is_chosen(tmp_path, form):
    layers = {"new": layer(nr=[1, 2, 3, 4]), "old": layer(nr=[4, 3, 2, 1])}
    zones = package(tmp_path, **layers)
    if form == "zip":
        for title, shapes in layers.items():
            shapes.to_file(write(tmp_path / "gis", {"readme": ""}) / f"{title}.shp")
        zones = shutil.make_archive(tmp_path / "zones", "zip", tmp_path / "gis")
    [warning] = open_files(tmp_path, AVENUE, "from,to\n4,2", zones=zones).warnings
    assert "zones_layer=" in warning
    chosen = open_files(tmp_path, AVENUE, "from,to\n4,2", zones=zones, column="zones_layer=old")
    assert trip_shares(chosen) == FIRST_TO_THIRD and not chosen.warnings


@pytest.mark.parametrize(
    ("title", "column", "nodes", "warned"),
    [
        ("service_area", None, "34", False),
        ("b", None, "12", True),
        ("b", "area_layer=b", "34", False),
    ],
)
def test_an_area_among_several_layers(tmp_path, title, column, nodes, warned):
    area = package(tmp_path, stops=points(), a=layer(LONS[:2]), **{title: layer(LONS[2:])})
    scenario = open_files(tmp_path, AVENUE, area=area, column=column)
    assert ("".join(scenario.network.node_ids), bool(scenario.warnings)) == (nodes, warned)


@pytest.mark.parametrize("system", [-1, 0])
@pytest.mark.parametrize("crs", [None, "EPSG:32618"])
def test_an_undefined_system_is_the_networks(tmp_path, system, crs):
    shapes = [box(x - 400, -400, x + 400, 400) for x in (0, 2000)]
    zones = package(tmp_path, z=geopandas.GeoDataFrame({"taz": [7, 8]}, geometry=shapes, crs=3857))
    with closing(sqlite3.connect(zones)) as database, database:
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"UPDATE {table} SET srs_id = ?", [system])
    scenario = open_files(tmp_path, ROW, "from,to\n7,8", zones=zones, crs=crs)
    assert trip_shares(scenario) == {("a", "c"): 1}


@pytest.mark.parametrize(
    ("name", "written", "declared", "given"),
    [
        ("Mühle", "utf-8", None, None),
        ("Mühle", "utf-8", "1252", "cp1250"),
        ("L’Œuf", "cp1252", None, None),
        ("Mühle", "cp1252", "UTF-8", None),
        ("Łódź", "cp1250", "1250", None),
        ("Łódź", "cp1250", None, "cp1250"),
    ],
)
def test_a_shapefiles_names_in_any_encoding(tmp_path, name, written, declared, given):
    layer(name=[name, "b", "c", "d"]).to_file(tmp_path / "z.shp", encoding=written)
    (tmp_path / "z.cpg").unlink()
    write(tmp_path, {"z.cpg": declared} if declared else {})
    trips = f"from,to\n{name},c"
    scenario = open_files(tmp_path, AVENUE, trips, zones=tmp_path / "z.shp", encoding=given)
    assert trip_shares(scenario) == FIRST_TO_THIRD


def matsim_network(system, x, y):
    nodes = "".join(f'<node id="{n}" x="{x + 400 * n}" y="{y}"/>' for n in (1, 2, 3))
    links = "".join(
        f'<link from="{a}" to="{b}" length="400" freespeed="10" permlanes="1"/>'
        for a, b in ("12", "23", "31")
    )
    crs = f'<attribute name="coordinateReferenceSystem">{system}</attribute>'
    return {"network.xml": f"<network>{crs}<nodes>{nodes}</nodes><links>{links}</links></network>"}


@pytest.mark.parametrize(
    ("system", "code", "x", "y"),
    [
        ("GK4", 31468, 4_590_000, 5_820_000),
        ("DHDN_SoldnerBerlin", 3068, 25_000, 21_000),
        ("CH1903_LV03_Plus", 2056, 2_683_000, 1_248_000),
        ("CH1903_LV03_GT", 21781, 683_000, 248_000),
        ("WGS84_TM", 3414, 30_000, 30_000),
        ("WGS84_UTM33N", 32633, 390_000, 5_820_000),
        ("WGS84_UTM35S", 32735, 600_000, 7_100_000),
        ("NAD83_UTM17N", 26917, 630_000, 4_830_000),
        ("SA_Lo19", "ESRI:102562", -50_000, -3_750_000),
    ],
)
def test_matsims_names_of_systems(tmp_path, system, code, x, y):
    to_degrees = pyproj.Transformer.from_crs(code, 4326, always_xy=True).transform
    ends = ",".join(map(str, (*to_degrees(x + 400, y), *to_degrees(x + 1200, y))))
    trips = f"o_lon,o_lat,d_lon,d_lat\n{ends}"
    scenario = open_files(tmp_path, matsim_network(system, x, y), trips, max_snap=20)
    assert trip_shares(scenario) == FIRST_TO_THIRD


def test_a_system_that_lies_nowhere_asks_for_another(tmp_path):
    with pytest.raises(InputError, match=r"'Atlantis' is unknown.*crs"):
        open_files(tmp_path, matsim_network("Atlantis", 0, 0), "o_lon,o_lat,d_lon,d_lat\n1,1,2,2")
