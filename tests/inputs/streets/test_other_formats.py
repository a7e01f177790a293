import gzip
import json

import igraph
import networkx as nx
import pytest

from ridepool import InputError, open_scenario
from tests.towns import open_files, street_times, trip_shares, write

MATSIM = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE network SYSTEM "network_v2.dtd">
<network>
<attributes>
<attribute name="coordinateReferenceSystem" class="java.lang.String">EPSG:32631</attribute>
</attributes>
<nodes><node id="a" x="500000" y="6651411"/><node id="b" x="501000" y="6651411"/></nodes>
<links capperiod="01:00:00">
<link id="1" from="a" to="b" length="1000" freespeed="12.5" permlanes="1" oneway="1"/>
<link id="2" from="b" to="a" length="1000" freespeed="10" modes="bike,car">
<attributes><attribute name="type">primary</attribute></attributes></link>
<link id="3" from="b" to="a" length="1000" freespeed="Infinity" modes="pt"/>
</links></network>
"""


@pytest.mark.parametrize(
    "files", [{"network.xml": MATSIM}, {"output_network.xml.gz": gzip.compress(MATSIM.encode())}]
)
def test_matsim(tmp_path, files):
    scenario = open_files(tmp_path, files, "o_lon,o_lat,d_lon,d_lat\n3.0179,60,3,60")
    assert street_times(scenario) == {("a", "b"): 80, ("b", "a"): 100}
    assert trip_shares(scenario) == {("b", "a"): 1}


def test_a_dtd_is_not_opened(tmp_path):
    dtd = write(tmp_path, {"x.dtd": "not a DTD"}) / "x.dtd"
    assert open_files(tmp_path, {"network.xml": MATSIM.replace("network_v2.dtd", dtd.as_uri())})


@pytest.mark.parametrize("key", ["links", "edges"])
def test_node_link_json(tmp_path, key):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_edge(1, (2, 3), travel_time=5, osmid=[7, 8])
    graph.add_edge((2, 3), 1, travel_time=9)
    links = [{"source": a, "target": b, **values} for a, b, values in graph.edges(data=True)]
    content = {
        "directed": True,
        "graph": graph.graph,
        "nodes": [{"id": n} for n in graph],
        key: links,
    }
    scenario = open_files(tmp_path, {"network.json": json.dumps(content)})
    assert scenario.digest == open_scenario(graph).digest


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("graph.json", '{"nodes": [{"id": 1}], "links": [{"from": 1}]}', "not node-link JSON"),
        ("graph.json", '{"nodes": [', "not valid JSON"),
        ("network.xml", MATSIM.replace('to="b"', 'to="z"'), "line 9: target 'z' is not among"),
        ("edges.csv", ",a,b\na,0,4\nb,4,0", "matrix of travel times"),
    ],
    ids=["links", "cut off", "node", "matrix"],
)
def test_faults(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        open_files(tmp_path, {name: content})


def test_igraphs_graphml_keeps_its_names(tmp_path):
    graph = igraph.Graph.TupleList([("Mill", "Quay", 2.0), ("Quay", "n0", 3.0)], weights=True)
    graph.write_graphml(str(tmp_path / "town.graphml"))
    trips = write(tmp_path, {"od.csv": "from,to\nMill,n0"}) / "od.csv"
    scenario = open_scenario(tmp_path / "town.graphml", trips)
    assert (trip_shares(scenario), scenario.mean_trip) == ({("Mill", "n0"): 1}, 5)
