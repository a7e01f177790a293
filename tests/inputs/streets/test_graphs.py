import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool import InputError, TownOptions, open_scenario, to_networkx
from tests.towns import ROW, open_files, street_times


@pytest.mark.parametrize("name", ["two_nodes", "cayley_46", "delaunay_25"])
def test_a_model_network_survives_the_round_trip(name):
    assert open_scenario(to_networkx(name)).digest == open_scenario(name).digest


def test_a_town_survives_the_round_trip_through_graphml(tmp_path):
    network = open_files(tmp_path, ROW, stops=2).network
    nx.write_graphml(to_networkx(network), tmp_path / "again.graphml")
    again = open_scenario(tmp_path / "again.graphml").network
    assert (again.digest, again.node_ids) == (network.digest, network.node_ids)
    np.testing.assert_array_equal(again.positions, network.positions)


@pytest.mark.parametrize("graph", [nx.cycle_graph(25), igraph.Graph.Ring(25)])
def test_a_bare_graph_is_a_model_network(graph):
    assert open_scenario(graph).digest == open_scenario("ring_25").digest


def test_nodes_may_be_anything():
    assert open_scenario(nx.grid_2d_graph(10, 10)).mean_trip == pytest.approx(20 / 3)


def test_igraph_names_and_directions():
    edges = [("x", "y", 2.0), ("y", "x", 3.0)]
    graph = igraph.Graph.TupleList(edges, directed=True, weights=True)
    assert street_times(open_scenario(graph)) == {("x", "y"): 2, ("y", "x"): 3}


def test_lengths_need_a_unit():
    graph = nx.Graph([(1, 2, {"length": 500})])
    with pytest.raises(InputError, match="`length_unit`"):
        open_scenario(graph)
    assert open_scenario(graph, options=TownOptions(length_unit="m")).mean_trip == 60
    assert open_scenario(graph, options=TownOptions(length_unit="model")).mean_trip == 500


def test_an_undirected_osmnx_graph_keeps_its_one_way_streets():
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_edge(1, 2, travel_time=5, oneway=True, **{"from": 2, "to": 1})
    graph.add_edge(1, 2, travel_time=9, oneway=False, **{"from": 1, "to": 2})
    assert street_times(open_scenario(graph)) == {("1", "2"): 9, ("2", "1"): 5}


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.empty_graph(3), "no edges"),
        (nx.path_graph(3, nx.DiGraph), "no two nodes"),
        (nx.Graph([(1, 2, {"weight": -1})]), r"at \(1, 2\): weight '-1' is negative"),
        (42, "not of type int"),
    ],
)
def test_refusals(graph, message):
    with pytest.raises(InputError, match=message):
        open_scenario(graph)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(1, 9)), max_size=30))
def test_networkx_finds_the_same_part_and_distances(edges):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 9), (1, 0, 9), *edges])
    network = open_scenario(graph).network
    kept = [int(node) for node in network.node_ids]
    parts = list(nx.strongly_connected_components(graph))
    assert set(kept) in parts and len(kept) == max(map(len, parts))
    expected = nx.floyd_warshall_numpy(graph.subgraph(kept), nodelist=kept)
    np.testing.assert_array_equal(network.ticks_to.T / network.ticks_per_unit, expected)
