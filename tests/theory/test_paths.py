import numpy as np
import pytest

from ridepool.inputs.opening import open_scenario
from ridepool.model.demand import Demand
from ridepool.model.network import build_network
from ridepool.model.scenario import Scenario
from ridepool.theory import hops, path_cover
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.path_cover import counted_half_fleet_size


class TripTable(Demand):
    name = digest = "table"

    def __init__(self, stop_count, weights):
        self.shares = np.zeros((stop_count, stop_count))
        for pair, weight in weights.items():
            self.shares[pair] = weight / sum(weights.values())

    def draw(self, generator, count):
        pairs = generator.choice(self.shares.size, count, p=self.shares.ravel())
        return np.divmod(pairs, len(self.shares))

    def shares_to(self, destination):
        return self.shares[:, destination]


def one_way_ring(size, stop_count=None):
    nodes = np.arange(size)
    order = np.concatenate([nodes[::2], nodes[1::2]])  # the first two are half a turn apart
    return build_network(
        "loop", nodes, order, np.roll(order, -1), [2] * size, stop_count=stop_count
    )


@pytest.mark.parametrize(
    ("network", "expected"),
    [("two_nodes", (1, 1)), ("complete_5", (1, 1)), ("torus_25", (1 / 6, 5 / 9))],
)
def test_drop_offs_on_model_networks(network, expected):
    assert counted_drop_offs(open_scenario(network)) == pytest.approx(expected)


@pytest.mark.parametrize(("exact_stops", "tolerance"), [(200, 1e-12), (0, 0.02)])
def test_drop_offs_follow_demand_and_one_way_streets(monkeypatch, exact_stops, tolerance):
    monkeypatch.setattr(hops, "MAX_EXACT_STOPS", exact_stops)
    scenario = Scenario(one_way_ring(6), TripTable(6, {(0, 2): 3, (2, 0): 1}))
    drop_offs = counted_drop_offs(scenario)
    assert drop_offs.first == pytest.approx(3 / 4, rel=tolerance)
    assert drop_offs.mean_hops == pytest.approx((3 * 1 + 5) / 4, rel=tolerance)


def test_hops_count_nodes_that_are_no_stops():
    assert counted_drop_offs(open_scenario(one_way_ring(6, 2))).mean_hops == pytest.approx(3)


@pytest.mark.parametrize(
    ("network", "route_length"),
    [("two_nodes", 2), ("complete_5", 20), ("ring_25", 50), (one_way_ring(6, 2), 12)],
)
def test_where_the_best_routes_are_known_the_cover_finds_their_length(network, route_length):
    scenario = open_scenario(network)
    assert counted_half_fleet_size(scenario) == pytest.approx(route_length / 2 / scenario.mean_trip)


@pytest.mark.parametrize(("network", "published"), [("torus_25", 40), ("cayley_46", 122)])
def test_the_cover_is_near_the_published_value_where_counting_streets_fails(network, published):
    assert counted_half_fleet_size(open_scenario(network)) == pytest.approx(published, rel=0.2)


def test_rare_trips_hardly_count():
    complete = open_scenario("complete_5").network
    demand = TripTable(5, {(0, 1): 1, (1, 0): 1, (2, 3): 1e-6, (3, 2): 1e-6})
    assert counted_half_fleet_size(Scenario(complete, demand)) == pytest.approx(1, rel=0.01)


def test_a_sample_of_destinations_estimates_the_whole_cover(monkeypatch):
    scenario = open_scenario("delaunay_100")
    whole = counted_half_fleet_size(scenario)
    monkeypatch.setattr(path_cover, "MAX_NODES_VISITED", 2_000)
    sampled = counted_half_fleet_size(scenario)
    assert sampled != whole
    assert sampled == pytest.approx(whole, rel=0.15)
