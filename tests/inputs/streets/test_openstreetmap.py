import gzip
import math

import networkx as nx
import osmium
import pytest

from benchmarks.travel_times import compared
from ridepool import InputError, TownOptions, open_scenario
from ridepool.inputs.streets import osm_elements
from ridepool.inputs.streets.osm_speeds import speed_limit
from ridepool.inputs.tables import text
from tests.towns import helsinki_extract, noted, open_files, real_data, street_times, write

GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="graph" attr.name="crs"/>
<key id="l" for="edge" attr.name="length"><default>1000</default></key>
<key id="m" for="edge" attr.name="maxspeed"/>
<key id="a" for="edge" attr.name="access"/>
<key id="h" for="edge" attr.name="highway"/>
<graph edgedefault="directed"><data key="c">epsg:4326</data>
<node id="9007199254740993"/><node id="9007199254740992"/><node id="Töölö"/>
<edge source="9007199254740993" target="Töölö" id="0"><data key="m">['30', '50']</data></edge>
<edge source="9007199254740993" target="Töölö" id="1"><data key="l">5000</data></edge>
<edge source="Töölö" target="9007199254740992" id="0"/>
<edge source="9007199254740992" target="9007199254740993" directed="false">
  <data key="l">1609.344</data><data key="m">20 mph</data></edge>
<edge source="Töölö" target="9007199254740993"><data key="a">private</data></edge>
<edge source="9007199254740992" target="Töölö"><data key="h">['residential', 'steps']</data></edge>
</graph></graphml>
"""
ENTITIES = '<!DOCTYPE x [<!ENTITY word "expanded">]>\n'


def way(number, nodes, **tags):
    parts = [f'<nd ref="{node}"/>' for node in nodes]
    parts += [f'<tag k="{k}" v="{v}"/>' for k, v in ({"highway": "residential"} | tags).items()]
    return f'<way id="{number}">{"".join(parts)}</way>\n'


# Along a meridian, 111.195 m apart. Node 7 is a bollard, and node 99 lies outside the extract.
NODES = "".join(
    f'<node id="{node}" lon="0" lat="{node / 1000}">'
    + ('<tag k="barrier" v="bollard"/>' if node == 7 else "")
    + "</node>\n"
    for node in range(1, 9)
)
WAYS = (
    way(1, [99, 1, 2, 3], maxspeed="36")
    + way(2, [3, 4], oneway="yes", maxspeed="72")
    + way(3, [1, 4], oneway="-1", access="no", motorcar="yes", maxspeed="36")
    + way(4, [4, 5], highway="footway")
    + way(5, [4, 6], motor_vehicle="no")
    + way(6, [4, 7, 8])
)
AT_THE_LIMIT = {("1", "3"): 22.239, ("3", "1"): 22.239, ("3", "4"): 5.56, ("4", "1"): 33.358}
OSM_STREETS = {street: seconds / 0.8 for street, seconds in AT_THE_LIMIT.items()}


def osm(*elements):
    return f'<osm version="0.6">\n{"".join(elements)}</osm>'


@pytest.mark.parametrize(
    "content",
    [GRAPHML, GRAPHML.encode("utf-16"), GRAPHML.replace("utf-8", "cp850").encode("cp850")],
    ids=["utf-8", "utf-16", "declared"],
)
def test_graphml(tmp_path, content):
    assert street_times(open_files(tmp_path, {"x.graphml": content}, posted_speeds=True)) == {
        ("9007199254740993", "Töölö"): 90,
        ("Töölö", "9007199254740992"): 120,
        ("9007199254740992", "9007199254740993"): 180,
        ("9007199254740993", "9007199254740992"): 180,
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML.replace("<graphml", ENTITIES + "<graphml"), "entities, which are not expanded"),
        (GRAPHML[:-12], "line 17: this is not valid XML"),
        (GRAPHML.replace("5000", "far"), "line 11: length 'far' is not a number"),
        (GRAPHML.replace('<node id="Töölö"/>', ""), "line 12: source 'Töölö' is not among"),
    ],
    ids=["entities", "cut off", "number", "node"],
)
def test_graphml_faults(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, {"x.graphml": content})


@pytest.mark.parametrize("elements", [(NODES, WAYS), (WAYS, NODES)], ids=["sorted", "overpass"])
def test_osm(tmp_path, elements):
    scenario = open_scenario(write(tmp_path, {"export": osm(*elements)}) / "export")
    assert street_times(scenario) == pytest.approx(OSM_STREETS, abs=0.0011)


def test_units_meant_for_other_files_leave_osm_alone(tmp_path):
    scenario = open_files(tmp_path, {"x.osm": osm(NODES, WAYS)}, length_unit="ft", speed_unit="mph")
    assert street_times(scenario) == pytest.approx(OSM_STREETS, abs=0.0011)


def test_pbf_gives_the_same_as_xml(tmp_path):
    write(tmp_path, {"x.osm": osm(NODES, WAYS)})
    with osmium.SimpleWriter(tmp_path / "x.osm.pbf") as writer:
        for element in osmium.FileProcessor(tmp_path / "x.osm"):
            writer.add(element)
    assert open_scenario(tmp_path / "x.osm.pbf").digest == open_scenario(tmp_path / "x.osm").digest


def test_osm_faults(tmp_path):
    faulty = {
        "entities.osm": ENTITIES + osm(NODES, WAYS),
        "cut.osm": osm(NODES, WAYS)[:-20],
        "place.osm": osm(NODES.replace('lon="0"', 'lon="x"'), WAYS),
        "text.osm.pbf": "no PBF",
    }
    for name in faulty:
        with pytest.raises(InputError, match="not a valid OpenStreetMap file"):
            open_scenario(write(tmp_path, faulty) / name)
    with pytest.raises(InputError, match="no roads"):
        open_files(tmp_path / "empty", {"x.osm": osm(NODES)})


@pytest.mark.parametrize(
    ("tag", "limit"),
    [
        ("50.0", 50),
        ("12,5", 12.5),
        ("30;50", 40),
        ("[30,50]", 40),
        ("DE:zone30", 30),
        ("NL:urban", 50),
        ("['25 mph', 'signals']", 40.2336),
        ("RU:urban", 60),
        ("GB:zone20", 32.18688),
        ("none", 140),
        ("signals", math.nan),
    ],
)
def test_speed_limits(tag, limit):
    assert speed_limit(tag) == pytest.approx(limit, nan_ok=True)


def road(tmp_path, node_tags="", options=None, **tags):
    """The streets of 1 km of road from node 1 over 2 to 3, beside a longer way round."""
    places = enumerate([(0, 0), (0, 0.0045), (0, 0.0089932), (0.3, 0)], 1)
    marks = "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in node_tags.split())
    nodes = [
        f'<node id="{n}" lon="{x}" lat="{y}">{marks * (n == 2)}</node>' for n, (x, y) in places
    ]
    tags = {key.replace("__", ":"): value for key, value in tags.items()}
    content = osm(*nodes, way(1, [1, 2, 3], **tags), way(2, [1, 4]), way(3, [4, 3]))
    return street_times(open_files(tmp_path, {"x.osm": content}, **options or {}))


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ({}, 25),
        ({"highway": "trunk"}, 85),
        ({"highway": "living_street"}, 10),
        ({"maxspeed": "50"}, 40),
        ({"maxspeed": "DE:rural"}, 80),
        ({"maxspeed__type": "RU:urban"}, 48),
        ({"source__maxspeed": "survey 2019"}, 25),
        ({"maxspeed": "50", "maxspeed__forward": "30"}, 24),
        ({"maxspeed": "80", "surface": "gravel"}, 40),
        ({"options": {"default_speed": 45}}, 45),
        ({"highway": "trunk", "options": {"posted_speeds": True}}, 30),
        ({"maxspeed": "50", "surface": "mud", "options": {"posted_speeds": True}}, 50),
    ],
)
def test_speeds(tmp_path, tags, kmh):
    assert road(tmp_path, **tags)["1", "3"] == pytest.approx(3600 / kmh, rel=1e-4)


def test_a_signal_delays_those_whom_it_faces(tmp_path):
    times = road(tmp_path, "highway=traffic_signals traffic_signals:direction=backward")
    assert times["3", "1"] - times["1", "3"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("node_tags", "tags", "open_sides"),
    [
        ("", {"motor_vehicle__backward": "no"}, "13"),
        ("", {"access": "no", "motorcar__backward": "yes"}, "31"),
        ("", {"vehicle__forward": "no", "motorcar": "yes"}, "13 31"),
        ("", {"oneway__motorcar": "yes"}, "13"),
        ("", {"oneway": "yes", "oneway__vehicle": "no"}, "13 31"),
        ("", {"motor_vehicle": "agricultural;destination"}, "13 31"),
        ("barrier=fence", {}, ""),
        ("barrier=kissing_gate", {}, ""),
        ("barrier=gate", {}, "13 31"),
        ("barrier=gate locked=yes", {}, ""),
        ("barrier=kerb kerb=lowered", {}, "13 31"),
        ("barrier=bollard motorcar=yes", {}, "13 31"),
    ],
)
def test_access(tmp_path, node_tags, tags, open_sides):
    streets = set(map("".join, road(tmp_path, node_tags, **tags)))
    assert streets & {"13", "31"} == set(open_sides.split())


def crossing(main_road, signals=False):
    graph = nx.DiGraph(crs="epsg:4326")
    graph.add_node("x", x=0, y=0, highway="traffic_signals" if signals else None)
    for node, x, y in (("n", 0, 1), ("e", 1, 0), ("s", 0, -1), ("w", -1, 0)):
        graph.add_node(node, x=x / 1112, y=y / 1112)
        tags = {"length": 100, "maxspeed": "45", "highway": main_road if y else "residential"}
        graph.add_edges_from([(node, "x"), ("x", node)], **tags)
    times = street_times(open_scenario(graph))
    return [times[street] - 10 for street in (("n", "x"), ("e", "x"), ("x", "n"))]


def test_a_junction_delays_all_but_the_road_with_priority():
    turning = (0 + 2.1 + 7.3) / 3
    assert crossing("primary") == pytest.approx([0, turning, 0], abs=0.05)
    assert crossing("residential") == pytest.approx([turning, turning, 0], abs=0.05)
    assert crossing("primary", signals=True) == pytest.approx([turning + 2] * 2 + [0], abs=0.05)


def test_one_private_part_closes_a_merged_street():
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, 5, "time_s")
    graph.edges[0, 1]["access"] = ["private", "yes"]
    assert len(street_times(open_scenario(graph))) == 4


def test_nodes_within_their_way_and_a_road_that_winds(tmp_path):
    corners = [(1, 0, 0), (2, 0, 0.01), (3, 0.001, 0)]
    places = "".join('<nd ref="{}" lat="{}" lon="{}"/>'.format(*corner) for corner in corners)
    content = osm(way(1, []).replace("<tag", places + "<tag"))
    assert open_files(tmp_path, {"x.osm": content}).network.lengths == pytest.approx(
        2229.4, abs=0.1
    )


def test_an_area_applies_before_the_limits(tmp_path, monkeypatch):
    for name in ("MAX_PBF_BYTES", "_STREAMED_FROM_BYTES"):
        monkeypatch.setattr(osm_elements, name, 100)
    monkeypatch.setattr(text, "MAX_BYTES", 100)
    small = write(tmp_path, {"x.osm.gz": gzip.compress(osm(NODES, WAYS).encode())}) / "x.osm.gz"
    for path, area, nodes in (
        (small, "-1,0,1,0.0035", range(2, 3)),
        (helsinki_extract(), "24.94,60.165,24.95,60.172", range(50, 400)),
    ):
        with pytest.raises(InputError, match=r"past the limit .* Give `area`"):
            open_scenario(path)
        assert open_scenario(path, options=TownOptions(area=area)).network.node_count in nodes


def test_posted_speeds_give_the_first_releases_helsinki():
    scenario = open_scenario(helsinki_extract(), options=TownOptions(posted_speeds=True))
    assert scenario.digest == "c820c500c44f3a9a9260ad592fe3a5da"
    assert noted(scenario, "Cars drive at the posted limit and never halt.")
    assert noted(open_scenario(helsinki_extract()), "but not for congestion.")


def test_helsinki_against_osrm():
    found = compared(helsinki_extract(), real_data("reference/osrm_helsinki.csv"))
    assert abs(found["mean_error"]) < 0.08
    assert found["median_error"] < 0.12
