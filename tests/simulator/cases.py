"""Small random cases, in which ties of every kind are common."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from ridepool.model.network import build_network
from ridepool.model.requests import Requests
from ridepool.model.traffic import NO_TRAFFIC


@st.composite
def directed_cases(draw):
    """A few ticks per street and per gap."""
    size = draw(st.integers(2, 8))
    stop_count = draw(st.integers(2, size))
    nodes, stops = st.integers(0, size - 1), st.integers(0, stop_count - 1)
    cycle = draw(st.permutations(range(size)))
    pairs = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    pairs += draw(st.lists(st.tuples(nodes, nodes), max_size=16))
    times = [draw(st.integers(0, 3)) / 1000 for _ in pairs]
    network = build_network(
        "random", range(size), *zip(*pairs, strict=True), times, stop_count=stop_count, real=True
    )
    trip = st.tuples(st.integers(0, 3), stops, st.integers(1, stop_count - 1))
    gaps, origins, offsets = np.array(draw(st.lists(trip, min_size=10, max_size=35))).T.copy()
    requests = Requests(np.cumsum(gaps), origins, (origins + offsets) % stop_count)
    start_nodes = draw(st.lists(stops, min_size=1, max_size=5))
    return network, start_nodes, draw(st.sampled_from([1, 2, 3, None])), requests


def milliseconds(lowest, highest):
    return st.integers(lowest, highest).map(lambda ticks: ticks / 1000)


options = st.fixed_dictionaries(
    {
        "max_wait": milliseconds(1, 12),
        "arrival_factor": st.sampled_from([1, 1.5, 3]),
        "arrival_slack": milliseconds(0, 15),
        "stop_time": milliseconds(0, 2),
        "rebalance": st.booleans(),
    }
)
ride_limits = st.fixed_dictionaries(
    {}, optional={"ride_factor": st.sampled_from([1.2, 2]), "ride_slack": milliseconds(2, 6)}
) | st.fixed_dictionaries(
    {"ride_factor": st.sampled_from([0, 0.5]), "ride_slack": milliseconds(3, 9)}
)


def short_day(lengths, speeds):
    """A table of traffic for a day of a few ticks."""
    times, driven = np.cumsum([[0, *lengths], [0, *np.multiply(lengths, speeds) // 1000]], axis=1)
    return np.array([times, driven, [*speeds, speeds[0]]])


traffics = st.just(NO_TRAFFIC) | st.builds(
    short_day,
    st.lists(st.sampled_from([4, 8, 12]), min_size=3, max_size=3),
    st.permutations([250, 500, 1000]),
)
changes = st.lists(st.tuples(st.integers(1, 12), st.integers(0, 5), st.sampled_from([0.5, 1])))


def marks_for(changes, fleet_size):
    """Rows of a time, the vehicles on duty and the speed."""
    times = np.cumsum([gap for gap, _, _ in changes]).tolist()
    return [(t, min(n, fleet_size), v) for t, (_, n, v) in zip(times, changes, strict=True)]


@st.composite
def cases_with_limits(draw):
    """Each vehicle has its own seats, and the requests are groups or private."""
    network, starts, _, requests = draw(directed_cases())
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    seats = generator.choice(draw(st.sampled_from([[1, 3], [2, 3, 4], [4], [np.inf]])), len(starts))
    largest = min(draw(st.integers(1, 3)), int(min(seats.max(), 3)))
    private = generator.random(len(requests)) < draw(st.sampled_from([0, 0.1, 0.5]))
    parties = generator.integers(largest, size=len(requests)) + 1
    return network, starts, seats, replace(requests, seats=parties, private=private)


limits = st.fixed_dictionaries(
    {"private_share": st.sampled_from([0, 0, 0.3])},
    optional={"capacity_shares": st.sampled_from(["1=50,3=50", "2=70,3=30"])},
)
