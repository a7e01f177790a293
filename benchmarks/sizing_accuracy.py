"""Check the answers to varied sizing questions against long runs on fresh seeds.

    python benchmarks/sizing_accuracy.py --cities DIR

The long runs are ten times as long as the search's, and half of them start from overload. Each
half must show that an answer's fleet meets every target. All together must show that the largest
fleet which it claims is too small does not. Without --cities, only model networks are asked.
"""

import argparse
import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ridepool.api.sizing import answer_question
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.options import TownOptions
from ridepool.simulator.dispatchers.registry import DISPATCHERS, build_dispatcher
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.simulator.run import run
from ridepool.sizing.asking import checked_question
from ridepool.sizing.question import Question

STARTS = ("ramp", "overload")
CHECK_SEED = 1_000_000  # added to the question's
CHECK_RUNS = 4  # for each start
STEADY = {name: kind for name, kind in DISPATCHERS.items() if not kind.plans_days}

MOVING = {"rebalance": True}
TOWN = {"max_wait": "8min", "stop_time": "30s", "rebalance": True}
GROUPS = {**TOWN, "group_shares": [70, 20, 10]}

# Network, rate, capacity, the options of detour and balanced or None for no-delay, and targets.
Case = tuple[str, float, int | None, dict[str, Any] | None, dict[str, Any]]
MODEL_CASES: list[Case] = [
    ("two_nodes", 12, 3, None, {"efficiency": 0.8}),
    ("ring_25", 2.6, 2, None, {"efficiency": 0.75}),
    ("ring_100", 1.5, 6, None, {"mean_wait": 8}),
    ("complete_5", 30, 4, None, {"efficiency": 0.7}),
    ("complete_5", 100, None, None, {"p95_wait": 0.6}),
    ("city_16", 26, 1, None, {"mean_wait": 1}),
    ("city_16", 26, 4, None, {"efficiency": 0.6, "p95_wait": 3}),
    ("torus_25", 48.8, 2, None, {"efficiency": 0.75}),
    ("torus_25", 20, 8, None, {"efficiency": 0.4}),
    ("delaunay_25", 200, 4, None, {"efficiency": 0.6}),
    ("grid_100", 15, 6, None, {"mean_wait": 6}),
    ("cayley_46", 15, 3, None, {"efficiency": 0.5}),
    ("torus_100", 0.5, 2, None, {"mean_wait": 2}),
    ("ring_25", 5, 4, {}, {"served_share": 0.9}),
    ("torus_25", 30, 3, {"max_wait": 2}, {"served_share": 0.99}),
    ("grid_100", 10, 6, {**MOVING, "max_wait": 5, "stop_time": 0.2}, {"served_share": 0.95}),
    ("city_16", 10, 2, MOVING, {"served_share": 0.8, "mean_wait": 2.8}),
    ("cayley_46", 6, 4, {**MOVING, "group_shares": [3, 1]}, {"served_share": 0.97}),
    ("torus_100", 8, 1, MOVING, {"p95_wait": 8.8}),
    ("torus_100", 8, 1, MOVING, {"p95_wait": 6}),  # under detour, nearly all vehicles idle
]
TOWN_CASES: list[Case] = [
    ("Nootdorp.graphml", 300, 6, TOWN, {"served_share": 0.95}),
    ("Nootdorp.graphml", 1_000, 4, GROUPS, {"served_share": 0.98}),
    ("Nootdorp.graphml", 120, 4, TOWN, {"served_share": 0.9, "mean_wait": "4min"}),
    ("Nootdorp.graphml", 200, 4, None, {"mean_wait": "3min"}),
    ("tntp/SiouxFalls_net.tntp", 400, 8, {**TOWN, "max_wait": "12min"}, {"served_share": 0.9}),
]


def question_of(case: Case, name: str, cities: Path | None, seed: int) -> Question:
    network, rate, capacity, rules, targets = case
    if cities is None:
        scenario = open_scenario(network)
    elif network.endswith(".tntp"):
        trips = cities / network.replace("_net", "_trips")
        scenario = open_scenario(
            cities / network, trips, TownOptions(time_unit="min", length_unit="km")
        )
    else:
        scenario = open_scenario(cities / network, options=TownOptions(posted_speeds=True))
    dispatcher = build_dispatcher(scenario, name, rules or {})
    return checked_question(
        scenario, rate=rate, capacities=[capacity], dispatcher=dispatcher, seed=seed, **targets
    )


def long_runs(question: Question, fleet_size: int, start: str) -> list[Outcome]:
    setting = question.long_setting(question.capacities[0], fleet_size)
    seed = question.seed + CHECK_SEED + (start == "overload")
    setting = replace(setting, protocol=replace(setting.protocol, start=start), seed=seed)
    with ThreadPoolExecutor(2) as workers:
        return list(workers.map(partial(run, question.scenario, setting), range(CHECK_RUNS)))


def meet(question: Question, runs: list[Outcome]) -> bool:
    return all(target.margin(combine(runs)) >= 0 for target in question.targets)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cities", type=Path, help="a folder with Nootdorp.graphml and tntp/")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--dispatcher", choices=STEADY, help="(default: all)")
    arguments = parser.parse_args()
    cases = [(case, None) for case in MODEL_CASES]
    cases += [(case, arguments.cities) for case in TOWN_CASES if arguments.cities]
    questions = [
        question_of(case, name, cities, arguments.seed)
        for name, kind in STEADY.items()
        for case, cities in cases
        if kind.can_reject == (case[3] is not None) and arguments.dispatcher in (None, name)
    ]

    meeting = lean = ranges = 0
    print("network          dispatcher  fleet  at least  status  runs  seconds  meets  lean")
    for question in questions:
        began = time.perf_counter()
        sizing = answer_question(question)
        seconds = time.perf_counter() - began
        option, meets, is_lean = sizing.options[0], False, False
        if option.fleet_size is not None and option.fewest_possible is not None:
            allowed = min(option.fleet_size - 1, math.ceil(option.fleet_size / 1.05))
            fewest = option.fewest_possible if option.status == "range" else allowed
            halves = (long_runs(question, option.fleet_size, start) for start in STARTS)
            meets = all(meet(question, runs) for runs in halves)
            smaller = (each for start in STARTS for each in long_runs(question, fewest - 1, start))
            is_lean = fewest <= 1 or not meet(question, list(smaller))
        meeting, lean, ranges = meeting + meets, lean + is_lean, ranges + (option.status == "range")
        print(
            f"{question.scenario.network.name:16} {question.dispatcher.name:10}  "
            f"{option.fleet_size!s:>5}  {option.fewest_possible!s:>8}  {option.status:6}  "
            f"{sizing.runs_simulated:4}  {seconds:7.1f}  {meets!s:5}  {is_lean}",
            flush=True,
        )
    print(
        f"Of {len(questions)} answers, {meeting} meet their targets and {lean} are as lean as they "
        f"claim. {ranges} gave a range. CPU time: {time.process_time():.0f} s."
    )


if __name__ == "__main__":
    main()
