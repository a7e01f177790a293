from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from ridepool.base.values import ARRIVALS
from ridepool.inputs.opening import open_scenario
from ridepool.theory import mean_field
from ridepool.theory.batch_queue import ConvergenceError, mean_of, new_riders
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import DropOffs, solve_mean_field
from ridepool.theory.published import published_p_delay
from tests.theory.published_values import published_table

TORUS = DropOffs(1 / 6, 5 / 9)


def plain_iteration(load, capacity, drop_offs, arrivals, cut_off=60):
    """Supplementary Note 2 in its own words, one case at a time."""

    def binomial(count, trials, chance):
        return comb(trials, count) * chance**count * (1 - chance) ** (trials - count)

    effective_load = load / drop_offs.mean_hops
    riders = new_riders(effective_load, arrivals)
    lengths, seats = range(cut_off), range(capacity + 1)
    to_queue = np.zeros((cut_off, capacity + 1, cut_off))
    to_occupancy = np.zeros((cut_off, capacity + 1, capacity + 1))
    for waiting, on_board in product(lengths, seats):
        boarding = min(waiting, capacity - on_board)
        for new, chance in enumerate(riders):
            to_queue[waiting, on_board, min(waiting - boarding + new, cut_off - 1)] += chance
        for first, later in product(range(boarding + 1), range(on_board + 1)):
            to_occupancy[waiting, on_board, on_board + boarding - first - later] += binomial(
                first, boarding, drop_offs.first
            ) * binomial(later, on_board, drop_offs.later)

    queue, occupancy = np.eye(cut_off)[0], np.eye(capacity + 1)[0]
    for _ in range(1_000):
        joint = np.outer(queue, occupancy)
        joint /= joint.sum()
        queue, occupancy = np.tensordot(joint, to_queue), np.tensordot(joint, to_occupancy)

    delayed = 0.0
    for waiting, before, now in product(lengths, seats, seats):
        room = max(capacity - now - max(waiting - (capacity - before), 0), 0)
        excess = riders @ np.maximum(np.arange(len(riders)) - room, 0)
        delayed += queue[waiting] * occupancy[before] * occupancy[now] * excess
    return delayed / effective_load, occupancy


@pytest.mark.parametrize("arrivals", ARRIVALS.words)
@pytest.mark.parametrize(("load", "capacity"), [(0.6, 1), (2, 3), (3, 5)])
def test_the_fixed_point_is_that_of_the_plain_iteration(load, capacity, arrivals):
    p_delay, occupancy = plain_iteration(load, capacity, TORUS, arrivals)
    state = solve_mean_field(load, capacity, TORUS, arrivals)
    assert state.p_delay == pytest.approx(p_delay, abs=1e-6)
    assert state.occupancy == pytest.approx(occupancy, abs=1e-6)


def test_the_double_count_explains_the_published_value():
    state = solve_mean_field(2, 3, TORUS)
    assert state.p_delay == pytest.approx(0.29468, abs=5e-6)
    assert published_p_delay(state) == pytest.approx(0.31368, abs=5e-6)


@pytest.mark.parametrize("load", [1, 5.5, 7.9])
def test_the_cut_off_is_wide_enough_for_the_geometric_queue(load):
    # One-hop trips and exponential arrivals make the M/M^θ/1 queue, which has a closed form.
    ratio = brentq(lambda r: load - sum(r**k for k in range(1, 9)), 0, 1)
    state = solve_mean_field(load, 8, DropOffs(1, 1), "exponential")
    assert state.p_delay == pytest.approx(ratio**8, abs=1e-9)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    capacity=st.integers(1, 20),
    usage=st.floats(0.001, 0.95),
    drop_offs=st.builds(DropOffs, st.floats(0, 1), st.floats(0.002, 1)),
    arrivals=st.sampled_from(ARRIVALS.words),
)
def test_as_many_riders_board_as_arrive(capacity, usage, drop_offs, arrivals):
    state = solve_mean_field(usage * capacity, capacity, drop_offs, arrivals)
    boarding = np.minimum.outer(np.arange(len(state.queue)), capacity - np.arange(capacity + 1))
    assert state.queue @ boarding @ state.occupancy == pytest.approx(state.effective_load)
    assert mean_of(state.riders) == pytest.approx(state.effective_load)
    assert 0 <= state.p_delay < 1


def test_failure_to_converge_is_an_error(monkeypatch):
    with pytest.raises(ConvergenceError, match="too near the capacity"):
        solve_mean_field(7.999999, 8, TORUS)
    monkeypatch.setattr(mean_field, "MAX_ITERATIONS", 2)
    with pytest.raises(ConvergenceError, match="did not converge"):
        solve_mean_field(2, 3, TORUS)


@pytest.mark.parametrize("arrivals", ARRIVALS.words)
def test_the_published_columns_are_reproduced(arrivals):
    rows = published_table("delay.csv").query("load / capacity <= 0.7 and network != 'ring_100'")
    for network, points in rows[~rows["network"].str.startswith("delaunay")].groupby("network"):
        drop_offs = counted_drop_offs(open_scenario(network))
        ours = [
            published_p_delay(solve_mean_field(point.load, point.capacity, drop_offs, arrivals))
            for point in points.itertuples()
        ]
        assert ours == pytest.approx(list(points[f"mean_field_{arrivals}"]), abs=0.005), network
