"""Answering a question for one capacity: estimate, scout, confirm, check, and look either side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from ridepool.analysis.fleet_estimate import FleetEstimate, estimate_fleet
from ridepool.model.promises import BookedPromises
from ridepool.model.wheelchairs import share_without_room, wheelchair_share
from ridepool.simulator.measuring.outcome import WHOLE_DAY, Outcome
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, FleetResult, Verdict
from ridepool.sizing.checking import FRESH, fleet_that_holds, unproved_counts
from ridepool.sizing.confirming import ROUND_SIZES, Bounds, confirm, step_at
from ridepool.sizing.day_plans import day_plan
from ridepool.sizing.evidence import Evaluate, Evidence
from ridepool.sizing.given import tried
from ridepool.sizing.question import Question
from ridepool.sizing.rare_misses import Count
from ridepool.sizing.scheduling import MOST_RUNS, ROUND_SECONDS
from ridepool.sizing.scouting import SCOUTS, DeadEnd, scout
from ridepool.sizing.trials import Checks, Trials

# The rounds are planned from expected costs and never from a clock, so that an answer does not
# depend on the machine.
BUDGET_SECONDS = 120  # of one core, for each capacity
FLEETS_PER_ROUND = 3
LEAST_ROUNDS = 2
STEADY_MISSES = 300  # to expect at the target, from which the t-test alone is sound


def size_for(trials: Trials, checks: Checks, capacity: int | None) -> Answer:
    question = trials.question
    if question.given:
        return tried(trials)
    if why := _lack_of_room(question, capacity):
        return Answer(capacity, "unreachable", explanation=why)
    if question.scenario.day:
        return day_plan(trials, checks, capacity)
    estimate = _scaling_law(trials, capacity)
    option = search(
        question,
        capacity,
        trials.evaluator(capacity),
        first_guess=estimate.fleet_size or question.offered_load,
        evaluate_long=checks.evaluator(capacity, question.long_setting),
    )
    explanation = " ".join(filter(None, [option.explanation, estimate.note])) or None
    option = replace(option, predicted_fleet_size=estimate.fleet_size, explanation=explanation)
    return replace(
        option, unproven=wording.TOO_FEW_REQUESTS if _is_unproven(checks, option) else None
    )


def _lack_of_room(question: Question, capacity: int | None) -> str | None:
    scenario, rules = question.scenario, question.dispatcher
    least = question.limit_on("served_share") or 0
    if isinstance(rules, BookedPromises) and (question.kinds or wheelchair_share(scenario, rules)):
        kinds = question.kinds_with(capacity)
        for theirs in (True, False):
            if (fits := 1 - share_without_room(scenario, rules, kinds, theirs)) <= least:
                return wording.groups_too_large(fits, theirs)
    elif (fits := rules.share_that_fits(scenario, capacity)) <= least:
        return wording.groups_too_large(fits, False)
    return None


def _is_unproven(checks: Checks, option: Answer) -> bool:
    """Whether its runs are too short for the rejections that the target allows."""
    question, least = checks.question, checks.question.limit_on("served_share")
    chosen = [result for result in option.nearby if result.fleet_size == option.fleet_size]
    if least is None or not chosen:
        return False
    setting = question.setting(option.capacity, chosen[0].fleet_size)
    requests = setting.course(question.scenario).block

    def counts(runs: Sequence[Outcome]) -> Iterator[Count]:
        shares = np.array([run.served_share or 0 for run in runs])
        yield Count(shares - least, requests * len(runs), 1 - least)

    if (1 - least) * requests * chosen[0].runs >= STEADY_MISSES:
        return False
    affordable = min(ROUND_SECONDS / setting.expected_seconds(question.scenario), MOST_RUNS)
    runs = checks.outcomes(setting, range(FRESH, FRESH + chosen[0].runs))
    return bool(
        unproved_counts(checks, setting, runs, {WHOLE_DAY: counts}, STEADY_MISSES, affordable)
    )


def search(
    question: Question,
    capacity: int | None,
    evaluate: Evaluate,
    first_guess: float,
    evaluate_long: Evaluate,
) -> Answer:
    evidence = Evidence(evaluate, question.targets)
    found = scout(evidence, first_guess, question.max_fleet)
    if isinstance(found, DeadEnd):
        tried = sorted({found.smaller_fleet, found.larger_fleet})
        nearby = [FleetResult.of(fleet, "misses", evidence.runs(fleet, SCOUTS)) for fleet in tried]
        why = wording.dead_end(question, found)
        return Answer(capacity, "unreachable", explanation=why, nearby=tuple(nearby))

    rounds = _affordable_rounds(question, capacity, found)
    bounds = confirm(evidence, question.confidence, rounds, question.max_fleet)
    fewest, confirmed = bounds.too_small + 1, bounds.sufficient
    if confirmed is None:
        why = wording.unconfirmed(found)
        return Answer(capacity, "unreachable", fewest_possible=fewest, explanation=why)

    if question.scenario.demand.is_steady:
        long_runs, risk = Evidence(evaluate_long, question.targets), 1 - question.confidence
        bounds.sufficient = fleet_that_holds(long_runs, confirmed, risk, question.max_fleet)
    fleet_size = bounds.sufficient
    reason = None if fleet_size == confirmed else wording.did_not_hold(confirmed, fleet_size)
    if fleet_size is None:
        return Answer(capacity, "unreachable", fewest_possible=fewest, explanation=reason)

    step = step_at(fleet_size)
    nearby = [
        _judged(evidence, bounds, fleet)
        for fleet in (fleet_size - step, fleet_size, fleet_size + step)
        if 1 <= fleet <= question.max_fleet
    ]
    option = Answer(capacity, "sized", fleet_size, fewest, None, reason, tuple(nearby))
    if bounds.are_tight:
        return option
    reason = reason or wording.too_flat(question, fewest, fleet_size)
    return replace(option, status="range", explanation=reason)


def _judged(evidence: Evidence, bounds: Bounds, fleet_size: int) -> FleetResult:
    """A fleet on the requests that confirmed the answer, so that neighbours can be compared."""
    runs = evidence.runs(fleet_size, bounds.replications)
    verdict: Verdict = "undecided" if fleet_size < (bounds.sufficient or 0) else "meets"
    if not evidence.meets(fleet_size, bounds.replications):
        verdict = "misses"
    return FleetResult.of(fleet_size, verdict, runs)


def _scaling_law(trials: Trials, capacity: int | None) -> FleetEstimate:
    """The paper's estimate. It is about the efficiency of its own dispatcher in a steady state."""
    question = trials.question
    target = question.limit_on("efficiency")
    applies = question.dispatcher.follows_scaling_law and question.scenario.demand.is_steady
    if target is None or not applies:
        return FleetEstimate(None)

    def unlimited_efficiency(fleet_size: int) -> float | None:
        if fleet_size > question.max_fleet:
            return None
        return trials.evaluator(None)(fleet_size, range(1))[0].efficiency

    return estimate_fleet(question.scenario, question.rate, capacity, target, unlimited_efficiency)


def _affordable_rounds(question: Question, capacity: int | None, fleet_size: int) -> int:
    seconds = question.setting(capacity, fleet_size).expected_seconds(question.scenario)
    costs = (FLEETS_PER_ROUND * runs * seconds for runs in accumulate(ROUND_SIZES))
    return max(sum(cost <= BUDGET_SECONDS for cost in costs), LEAST_ROUNDS)
