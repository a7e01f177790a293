import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from ridepool import InputError, open_scenario, to_networkx
from ridepool.model.model_networks import PAPER_NETWORKS, model_network


@pytest.mark.parametrize(
    ("name", "nodes", "streets", "mean_trip"),
    [
        ("two_nodes", 2, 1, 1),
        ("ring_25", 25, 25, 6.5),
        ("ring_100", 100, 100, 25.2525),
        ("complete_5", 5, 10, 1),
        ("city_16", 16, 20, 2.6),
        ("torus_25", 25, 50, 2.5),
        ("grid_100", 100, 180, 6.6667),
        ("cayley_46", 46, 45, 5.4696),
        ("torus_100", 100, 200, 5.0505),
    ],
)
def test_the_papers_networks(name, nodes, streets, mean_trip):
    scenario = open_scenario(name)
    assert (scenario.network.node_count, len(scenario.network.tails)) == (nodes, 2 * streets)
    assert scenario.mean_trip == pytest.approx(mean_trip, abs=5e-5)


@pytest.mark.parametrize("nodes", [25, 100])
def test_delaunay_networks_triangulate_a_torus(nodes):
    scenario = open_scenario(f"delaunay_{nodes}")
    assert len(scenario.network.tails) == 2 * 3 * nodes
    assert scenario.mean_trip == pytest.approx(0.4, abs=0.05)
    assert model_network(f"delaunay_{nodes}_seed1").digest != scenario.network.digest


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ring_7", nx.cycle_graph(7)),
        ("complete_9", nx.complete_graph(9)),
        ("grid_4", nx.grid_2d_graph(2, 2)),
        ("grid_36", nx.grid_2d_graph(6, 6)),
        ("torus_9", nx.grid_2d_graph(3, 3, periodic=True)),
        ("cayley_4", nx.star_graph(3)),
        ("city_4", nx.cycle_graph(4)),
    ],
)
def test_other_sizes(name, expected):
    assert nx.is_isomorphic(to_networkx(name), expected.to_directed())


@pytest.mark.parametrize("name", PAPER_NETWORKS)
def test_networkx_finds_the_same_distances(name):
    network = model_network(name)
    expected = nx.floyd_warshall_numpy(to_networkx(network), weight="travel_time")
    np.testing.assert_allclose(network.ticks_to.T / network.ticks_per_unit, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("tours_25", "Did you mean 'torus_25'"),
        ("torus_26", "such as 25 or 36"),
        ("cayley_45", "whole levels"),
        ("city_18", "multiple of four"),
        ("ring_2", "at least 3"),
        ("ring_99999999", "past the limit"),
        ("ring_25_seed1", "only delaunay"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        open_scenario(name)


def test_a_model_network_needs_none_of_the_slow_imports():
    script = (
        "import sys, ridepool; ridepool.open_scenario('ring_5').mean_trip\n"
        "print({'pandas', 'networkx', 'ridepool.inputs.town'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
