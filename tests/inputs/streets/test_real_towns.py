"""Towns with every quirk against the reference dispatcher, and real files if at hand."""

import runpy
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from ridepool import TownOptions, open_scenario, to_networkx
from ridepool.model.requests import Requests
from ridepool.simulator.course import Protocol
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams
from ridepool.study.config import load_config
from tests.simulator.insertion.agreement import assert_agreement as assert_detour_agrees
from tests.simulator.reference import assert_kernel_agrees
from tests.towns import ROW, TNTP, helsinki_extract, open_files, real_data

# One-way streets, parallel ones, a loop, a cycle of no length, tied routes and a dead end.
TANGLE = """from,to,length_m,oneway
a b,c,100,yes
c,d,0,no
d,e,0,yes
e,c,0,yes
e,f,250,no
e,f,200,yes
f,f,30,no
f,a b,100,yes
a b,g,100,no
g,f,200,yes
g,4416643147,70.5,no
g,nowhere,10,yes
"""
QUIRKS = {
    "tangle": ({"edges.csv": TANGLE}, None, {}),
    "thinned": ({"edges.csv": TANGLE}, None, {"stops": 4}),
    "zones": (ROW, "origin_zone,destination_zone,trips\nwest,east,5\nwest,west,1\neast,a,2", {}),
    "centroids": ({"x_net.tntp": TNTP}, "Origin 1\n1:2; 2:6;\nOrigin 2\n1:3", {"time_unit": "s"}),
}


def assert_agreement(scenario, fleet_size, capacity, count):
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests = streams.requests(fleet_size)(count, 1.0)
    assert_kernel_agrees(scenario.network, streams.start_nodes(fleet_size), capacity, requests)


@pytest.mark.parametrize("capacity", [2, None])
@pytest.mark.parametrize(("files", "demand", "options"), QUIRKS.values(), ids=QUIRKS)
def test_the_kernel_agrees_with_the_reference(tmp_path, files, demand, options, capacity):
    assert_agreement(open_files(tmp_path, files, demand, **options), 3, capacity, 150)


@pytest.mark.parametrize(("files", "demand", "options"), QUIRKS.values(), ids=QUIRKS)
def test_the_detour_kernel_agrees_with_its_reference(tmp_path, files, demand, options):
    scenario = open_files(tmp_path, files, demand, **options)
    trip = scenario.mean_trip
    detour = Detour(2 * trip, 1.5, 2 * trip, stop_time=0.1 * trip, rebalance=True)
    streams = RandomStreams(scenario, seed=0, replication=0)
    requests, seats = streams.requests(3)(150, 1.0), np.ones(150, dtype=np.int64)
    assert_detour_agrees(scenario, detour, streams.start_nodes(3), 2, requests, seats)


def test_the_kernel_agrees_on_replayed_trips_that_share_a_moment(tmp_path):
    rows = [f"{100 * (n // 3)},{'abcd'[n % 4]},{'abcd'[(n * n + 1) % 4]}" for n in range(60)]
    trips = "\n".join(["rq_time,start,end", *rows])
    scenario = open_files(tmp_path, ROW, trips, replay=True)
    assert_kernel_agrees(scenario.network, [0, 3], 3, Requests(*scenario.demand.requests))


def assert_simulates(scenario):
    outcome = run(scenario, Setting(20, 0.5, protocol=Protocol(requests=2_000)))
    assert 0 < outcome.efficiency < 1
    # The trips that are drawn are as long as ⟨l⟩ says.
    direct = outcome.mean_ride - outcome.mean_detour
    assert direct == pytest.approx(scenario.mean_trip, rel=0.1)


@pytest.mark.parametrize(
    ("network", "demand", "options", "nodes", "trips"),
    [
        ("Nootdorp.graphml", None, {}, 533, None),
        ("fleetpy-example", "fleetpy-example/example_400.csv", {"stops": "demand"}, 7_233, 400),
        ("lima-gmns", "lima-gmns/demand.csv", {"length_unit": "ft"}, 2_232, 32_041),
        (
            "tntp/SiouxFalls_net.tntp",
            "tntp/SiouxFalls_trips.tntp",
            {"time_unit": "min"},
            24,
            360_600,
        ),
        (
            "tntp/friedrichshain-center_net.tntp",
            "tntp/friedrichshain-center_trips.tntp",
            {"length_unit": "m", "time_unit": "s"},
            188,
            11_205.1,
        ),
    ],
)
def test_public_files(network, demand, options, nodes, trips):
    cities = real_data("cities")
    scenario = open_scenario(cities / network, demand and cities / demand, TownOptions(**options))
    assert scenario.network.node_count == nodes
    assert scenario.counts.get("trips_read") == trips
    assert_simulates(scenario)
    if nodes < 200:
        assert_agreement(scenario, 4, 3, 60)


def test_helsinki():
    scenario = open_scenario(helsinki_extract())
    network = scenario.network
    assert (network.node_count, network.stop_count) == (655, 637)
    graph = to_networkx(network)
    found = nx.shortest_path_length(graph, target=network.node_ids[0], weight="travel_time")
    expected = [found[node] for node in network.node_ids]
    np.testing.assert_allclose(network.ticks_to[0] / network.ticks_per_unit, expected)
    assert_simulates(scenario)


def test_the_helsinki_example_finds_its_extract(tmp_path, monkeypatch):
    example = Path(__file__).parents[3] / "examples" / "helsinki"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["get_extract.py"])
    runpy.run_path(example / "get_extract.py")
    config = load_config(Path(shutil.copy(example / "config.yaml", tmp_path)))
    assert len(config.sources) == 3
