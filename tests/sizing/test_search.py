"""The search against made-up curves, whose smallest sufficient fleet is known."""

import math
from copy import copy

import numpy as np
import pytest

from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.sizing.asking import checked_question
from ridepool.sizing.confirming import Bounds, confirm
from ridepool.sizing.evidence import Evidence
from ridepool.sizing.scouting import SCOUTS, scout
from ridepool.sizing.search import search
from ridepool.sizing.targets import Target
from ridepool.sizing.wording import too_flat
from tests.towns import ROW, open_files

SCENARIO = open_scenario("two_nodes")
DETOUR = Detour(2, 1.5, 2)


class Curves:
    """An evaluator that adds independent noise to each curve, and remembers its calls."""

    def __init__(self, noise=0.0, seed=0, overloaded_below=0, **curves):
        self.noise, self.overloaded_below, self.curves = noise, overloaded_below, curves
        self.random = np.random.default_rng(seed)
        self.calls = []

    def __call__(self, fleet_size, replications):
        self.calls.append((fleet_size, replications))
        if fleet_size < self.overloaded_below:
            return [Outcome("overloaded") for _ in replications]
        return [Outcome("steady", **self.measure(fleet_size)) for _ in replications]

    def measure(self, fleet_size):
        return {
            name: curve(fleet_size) + self.noise * self.random.normal()
            for name, curve in self.curves.items()
        }


def saturating(half):
    return lambda fleet_size: fleet_size / (fleet_size + half)


def ten_times_as_long(curves):
    return lambda size, replications: [combine(curves(size, range(10))) for _ in replications]


def option_for(curves, first_guess=10, capacity=4, long_runs=None, **asked):
    question = checked_question(SCENARIO, rate=1, capacities=capacity, **asked)
    if long_runs is None:
        long_runs = copy(curves)
        long_runs.calls = []
    return search(question, capacity, curves, first_guess, ten_times_as_long(long_runs))


@pytest.mark.parametrize("first_guess", [0.01, 30, 10**6])
@pytest.mark.parametrize("needed", [1, 2, 7, 64, 137])
def test_without_noise_the_answer_is_exact_from_any_first_guess(needed, first_guess):
    option = option_for(Curves(efficiency=saturating(needed - 0.5)), first_guess, efficiency=0.5)
    assert (option.status, option.fleet_size, option.fewest_possible) == ("sized", needed, needed)
    expected = [(needed - 1, "misses"), (needed, "meets"), (needed + 1, "meets")]
    assert [(near.fleet_size, near.verdict) for near in option.nearby] == expected[needed == 1 :]


def test_the_hardest_target_decides():
    curves = Curves(efficiency=saturating(9.5), mean_wait=lambda fleet_size: 40.5 / fleet_size)
    assert option_for(curves, efficiency=0.5, mean_wait=1).fleet_size == 41
    assert option_for(curves, efficiency=0.5, mean_wait=20).fleet_size == 10


def test_an_overloaded_fleet_is_too_small():
    option = option_for(Curves(overloaded_below=50, efficiency=saturating(3)), efficiency=0.5)
    assert (option.fleet_size, option.fewest_possible) == (50, 50)


def test_answers_on_noisy_curves_are_sufficient_and_lean():
    sufficient = lean = 0
    for seed in range(100):
        half = 20.1 + seed
        needed = math.ceil(3 * half)
        option = option_for(Curves(0.003, seed, efficiency=saturating(half)), efficiency=0.75)
        sufficient += option.fleet_size >= needed
        lean += option.status == "sized" and option.fleet_size <= 1.05 * needed
    assert min(sufficient, lean) >= 95


@pytest.mark.parametrize("too_small", [True, False])
def test_the_confidence_holds_where_all_fleets_are_a_hair_from_the_target(too_small):
    """The worst case: every test in every round is a chance to prove something false."""
    level = 0.5 + (-1e-9 if too_small else 1e-9)
    errors, searches = 0, 250
    for seed in range(searches):
        evidence = Evidence(
            Curves(0.01, seed, efficiency=lambda _: level), [Target("efficiency", 0.5)]
        )
        for fleet_size in (90, 100, 110):
            evidence.runs(fleet_size, SCOUTS)
        bounds = confirm(evidence, confidence=0.8, round_count=3, max_fleet=10_000)
        errors += bounds.sufficient is not None if too_small else bounds.too_small > 0
    assert errors / searches <= 0.2 + 2 * math.sqrt(0.2 * 0.8 / searches)


def test_a_fleet_that_jams_in_long_runs_is_not_recommended():
    short = Curves(0.001, efficiency=saturating(99.5))
    long_runs = Curves(0.001, efficiency=lambda size: 0.3 if size < 112 else 0.55)
    option = option_for(short, long_runs=long_runs, efficiency=0.5)
    assert (option.status, option.fewest_possible) == ("range", 100)
    assert 112 <= option.fleet_size <= 120
    assert f"start from overload. {option.fleet_size} held there" in option.explanation

    option = option_for(short, long_runs=long_runs, efficiency=0.5, max_fleet=110)
    assert (option.status, option.fleet_size) == ("unreachable", None)


class RareJams(Curves):
    """A run serves 95.3%, or 85.3% if it jams. With 100 vehicles, just over 3% of the runs do."""

    def measure(self, fleet_size):
        jams = self.random.random() < 0.03003 * math.exp((100 - fleet_size) / 3)
        return {"served_share": 0.953 - 0.1 * jams + 0.002 * self.random.normal()}


def test_long_runs_catch_most_fleets_that_rare_jams_let_through():
    def wrong_share(long_runs):
        asked = {"served_share": 0.95, "dispatcher": DETOUR, "long_runs": long_runs}
        options = [option_for(RareJams(seed=seed), 100, **asked) for seed in range(200)]
        return np.mean([(option.fleet_size or math.inf) <= 100 for option in options])

    unchecked, checked = wrong_share(Curves(served_share=lambda _: 1)), wrong_share(None)
    assert checked <= 0.05 < unchecked


def test_rounds_share_no_replication_with_each_other_or_with_the_scouts():
    curves = Curves(0.05, efficiency=saturating(100))
    option_for(curves, efficiency=0.5)
    ranges = {replications for _, replications in curves.calls}
    assert len(ranges) > 2
    assert sum(map(len, ranges)) == len(set().union(*ranges))


def test_a_flat_curve_gives_a_range_around_the_truth():
    curves = Curves(0.01, efficiency=lambda fleet_size: 0.5 + 0.02 * math.log(fleet_size / 200))
    option = option_for(curves, efficiency=0.5)
    assert option.status == "range"
    assert option.fewest_possible <= 200 <= option.fleet_size
    assert f"between {option.fewest_possible} and {option.fleet_size}" in option.explanation


@pytest.mark.parametrize(
    ("too_small", "sufficient", "tight"),
    [(4, 6, True), (4, 7, False), (99, 105, True), (99, 106, False), (4, None, False)],
)
def test_tight_means_five_percent_or_one_vehicle(too_small, sufficient, tight):
    assert Bounds(too_small, sufficient).are_tight == tight


def test_a_plateau_is_explained_after_a_few_runs():
    curves = Curves(served_share=lambda size: 0.8 - 0.8 / size**2, idle_share=saturating(10))
    option = option_for(curves, served_share=0.95, dispatcher=DETOUR)
    assert (option.status, option.fleet_size) == ("unreachable", None)
    assert "served share goes from 79.7% to 79.9%" in option.explanation
    assert "rebalance" in option.explanation
    assert max(fleet_size for fleet_size, _ in curves.calls) < 200


@pytest.mark.parametrize(
    ("target", "curves", "needed"),
    [
        ({"mean_wait": 1}, {"mean_wait": lambda size: math.sqrt(899.5 / size)}, 900),
        ({"efficiency": 0.5}, {"efficiency": saturating(899.5)}, 900),
        (
            {"p95_wait": 0.5},
            {"p95_wait": lambda size: float(size < 900), "mean_wait": lambda size: 9 / size},
            900,
        ),
    ],
)
def test_slow_progress_of_an_idle_fleet_is_no_plateau(target, curves, needed):
    option = option_for(Curves(idle_share=lambda _: 0.99, **curves), first_guess=1, **target)
    assert needed <= option.fleet_size <= 1.05 * needed


def test_no_fleet_beyond_the_largest_allowed_is_tried():
    curves = Curves(efficiency=saturating(500))
    option = option_for(curves, efficiency=0.5, max_fleet=300)
    assert option.status == "unreachable"
    assert "300 vehicles, the largest fleet allowed" in option.explanation
    assert max(fleet_size for fleet_size, _ in curves.calls) == 300


def test_scouts_for_nearby_targets_mostly_meet_the_same_fleets():
    def fleets(limit, first_guess):
        curves = Curves(efficiency=saturating(100))
        scout(Evidence(curves, [Target("efficiency", limit)]), first_guess, 10_000)
        return {fleet_size for fleet_size, _ in curves.calls}

    first, second = fleets(0.75, 103), fleets(0.74, 109)
    assert len(first & second) > len(second) / 2


@pytest.mark.parametrize("replay", [False, True])
def test_longer_runs_are_advised_only_where_runs_can_be_longer(tmp_path, replay):
    town = open_files(tmp_path, ROW, "time,from,to\n07:00,a,b\n08:00,b,c", replay=replay)
    advice = too_flat(checked_question(town, capacities=4, efficiency=0.5), 10, 14)
    assert ("Longer runs" in advice) != replay
