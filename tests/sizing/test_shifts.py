"""The solver of shifts."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool.base.clock import DAY, HOUR
from ridepool.sizing.answer import ShiftRules
from ridepool.sizing.shifts import cover, covering_shifts

seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
PEAKS = np.array([0, 0, 0, 0, 0, 0, 2, 4, 5, 3, 2, 2, 3, 3, 2, 3, 4, 5, 3, 2, 0, 0, 0, 0])


@seeded
@given(
    st.lists(st.integers(0, 2), min_size=6, max_size=6).filter(any),
    st.integers(1, 4),
    st.integers(0, 2),
)
def test_shifts_cover_a_schedule_and_no_other_choice_is_cheaper(needed, shortest, more):
    block, longest = 4 * HOUR, shortest + more
    shifts = covering_shifts(
        tuple((n * block, k) for n, k in enumerate(needed)),
        ShiftRules(shortest * block, longest * block),
        0,
    )

    def covers(chosen):
        on_duty = [sum((at - first) % 6 < length for first, length in chosen) for at in range(6)]
        return min(np.subtract(on_duty, needed)) >= 0

    found = [
        (start // block, (end - start) // block % 6 or 6)
        for start, end, vehicles in shifts
        for _ in range(vehicles)
    ]
    assert covers(found)
    assert all(shortest <= length <= longest for _, length in found)
    every = [(first, length) for first in range(6) for length in range(shortest, longest + 1)]
    paid = sum(length for _, length in found)
    for count in (1, 2, 3):
        others = combinations_with_replacement(every, count)
        assert not any(sum(n for _, n in each) < paid and covers(each) for each in others)


def test_a_shift_may_start_between_two_periods():
    [shift] = covering_shifts(((7 * 3600, 2), (9 * 3600, 0)), ShiftRules(2.5 * HOUR), 0)
    assert shift.paid_hours == 5


@pytest.mark.parametrize("period", [300, 420, 3_600])
@pytest.mark.parametrize(
    ("shortest", "longest"), [(0.25, None), (7.4, None), (7.4, 7.4), (8, 10), (23, 24), (24, None)]
)
def test_any_lengths_on_any_grid(period, shortest, longest):
    times = range(0, DAY, period)
    needed = np.random.default_rng(0).integers(1, 40, len(times)).tolist()
    rules = ShiftRules(shortest * HOUR, longest and longest * HOUR)
    shifts = covering_shifts(tuple(zip(times, needed, strict=True)), rules, 0)
    lengths = np.array([shift.paid_hours / shift.vehicles for shift in shifts])
    assert shortest - 1e-9 <= lengths.min() and lengths.max() <= (longest or 24) + 1e-9
    starts, _, vehicles = np.transpose(shifts)
    is_on = (np.array(times)[:, np.newaxis] - starts) % DAY < lengths * HOUR - 1e-6
    assert np.all(is_on @ vehicles >= needed)


@settings(seeded, max_examples=12)
@given(st.sampled_from([3, 5.2]), st.sampled_from([5.2, 8]), st.sampled_from([900, 2_700]))
def test_nobody_works_too_long_without_a_break_and_others_stand_in(shortest, longest, rest):
    needed, after = PEAKS.repeat(2), 4.5 * HOUR
    found = cover(needed, ShiftRules(shortest * HOUR, longest * HOUR, after, rest), lead=1, tail=1)
    at_work = np.zeros(DAY // 60, int)
    for start, end, pause in found.shifts:
        assert shortest * HOUR <= end - start <= longest * HOUR
        assert (end - start if pause is None else max(pause - start, end - pause - rest)) <= after
        np.add.at(at_work, np.arange(start + 1_800, end - 1_800, 60) % DAY // 60, 1)
        if pause is not None:
            np.add.at(at_work, np.arange(pause, pause + rest, 60) % DAY // 60, -1)
    assert np.all(at_work >= needed.repeat(30))


def test_a_limit_on_the_fleet_leaves_only_the_peaks_short():
    found = cover(PEAKS, ShiftRules(4 * HOUR), most=4)
    assert np.all(np.minimum(PEAKS, 4) <= found.at_work) and found.at_work.max() == 4
