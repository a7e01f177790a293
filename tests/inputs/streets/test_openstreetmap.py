import math

import osmium
import pytest

from ridepool import InputError, open_scenario
from ridepool.inputs.streets.osm_speeds import speed_limit
from tests.towns import open_files, street_times, write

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
    ("text", "limit"),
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
def test_speed_limits(text, limit):
    assert speed_limit(text) == pytest.approx(limit, nan_ok=True)
