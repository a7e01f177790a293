import numpy as np
import pytest

from ridepool.base.errors import InputError
from ridepool.theory.batch_queue import left_behind, mean_of, new_riders
from ridepool.theory.mean_field import DropOffs, solve_mean_field
from ridepool.theory.two_nodes import TwoNodeQueue
from tests.theory.published_values import published_table


@pytest.mark.parametrize("capacity", [1, 2, 3, 8, 16, 50])
@pytest.mark.parametrize("usage", [0.001, 0.3, 0.7, 0.99])
def test_closed_form_agrees_with_the_markov_chain(capacity, usage):
    load = usage * capacity
    queue = TwoNodeQueue(load, capacity)
    riders = new_riders(queue.load, "regular")
    chain = np.convolve(left_behind(riders, np.eye(queue.capacity + 1)[-1]), riders)
    shared = min(len(chain), len(queue.distribution))

    assert queue.distribution.sum() == pytest.approx(1, abs=1e-9)
    assert queue.distribution[:shared] == pytest.approx(chain[:shared], abs=1e-10)
    assert queue.mean_queue == pytest.approx(mean_of(chain) - load / 2, rel=1e-8)
    by_chain = solve_mean_field(load, capacity, DropOffs(1, 1)).p_delay
    assert queue.p_delay == pytest.approx(by_chain, abs=1e-8)


def test_roots_are_distinct_zeros_inside_the_unit_circle():
    roots = TwoNodeQueue(49.5, 50).roots
    assert len(set(roots.round(6))) == 49
    assert np.abs(roots).max() < 1
    assert roots**50 * np.exp(49.5 * (1 - roots)) == pytest.approx(np.ones(49))


def test_one_seat_is_the_pollaczek_khinchine_queue():
    assert TwoNodeQueue(0.8, 1).mean_queue == pytest.approx(0.8 / (2 * (1 - 0.8)))


def test_ample_seats_leave_half_a_headway_of_waiting():
    assert TwoNodeQueue(2, 40).efficiency(1) == pytest.approx(1 / 2)
    assert TwoNodeQueue(2, 40).efficiency(9) == pytest.approx(9 / 10)


def test_p_delay_is_the_published_one():
    assert TwoNodeQueue(2, 3).p_delay == pytest.approx(0.20857, abs=5e-6)


@pytest.mark.parametrize(("load", "capacity"), [(3, 3), (0, 3), (float("nan"), 3), (1, 101)])
def test_a_queue_without_a_steady_state_is_refused(load, capacity):
    with pytest.raises(InputError):
        TwoNodeQueue(load, capacity)


def test_efficiencies_are_the_published_ones():
    rows = published_table("two_node_queue.csv")
    ours = [TwoNodeQueue(r.load, r.capacity).efficiency(r.fleet_size) for r in rows.itertuples()]
    assert ours == pytest.approx(list(rows["efficiency"]), abs=1e-4)
