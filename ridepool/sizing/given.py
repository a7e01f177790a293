"""A fleet that is given rather than sought, as an answer like any other."""

from collections.abc import Sequence

import numpy as np

from ridepool.simulator.measuring.outcome import Outcome, Period, combine
from ridepool.sizing.answer import Answer, FleetResult, Verdict
from ridepool.sizing.day_plans import schedule_of
from ridepool.sizing.question import Question
from ridepool.sizing.scheduling import ROUND_SECONDS, USUAL_RUNS
from ridepool.sizing.trials import Trials

FEWEST_RUNS = 4


def tried(trials: Trials) -> Answer:
    question, setting = trials.question, trials.question.given
    assert setting is not None
    affordable = ROUND_SECONDS / max(setting.expected_seconds(question.scenario), 1e-3)
    count = int(np.clip(affordable, FEWEST_RUNS, USUAL_RUNS))
    return given_answer(question, trials.outcomes(setting, range(count)))


def given_answer(question: Question, runs: Sequence[Outcome]) -> Answer:
    setting, outcome = question.given, combine(runs)
    assert setting is not None
    services: list[Outcome | Period] = [
        outcome,
        *(period for period in outcome.periods if period.requests),
    ]
    meets = all(target.margin(each) >= 0 for target in question.targets for each in services)
    verdict: Verdict = "meets" if meets else "misses"
    return Answer(
        setting.capacity,
        "given",
        setting.fleet_size,
        nearby=(FleetResult.of(setting.fleet_size, verdict, runs),),
        schedule=schedule_of(question, outcome) if outcome.periods else None,
        vehicle_hours=outcome.vehicle_hours if outcome.periods else None,
        paid_hours=outcome.paid_hours,
        setting=setting,
    )
