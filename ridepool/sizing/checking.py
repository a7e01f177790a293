"""The last stage of a search: runs unlike the search's own, which may show what those missed."""

import math
from dataclasses import replace

from ridepool.sizing.confirming import is_proved
from ridepool.sizing.evidence import Evidence
from ridepool.sizing.scouting import SCOUTS, scout
from ridepool.sizing.trials import Checks

LONG_RUNS, PROVING_RUNS = range(2), range(2, 6)
FIRST_STEP = 0.025  # of the fleet; each further one is twice as large
NOTABLE_SAVING = 0.05


def fleet_that_holds(
    long_runs: Evidence, fleet_size: int, risk: float, max_fleet: int
) -> int | None:
    """This fleet if long runs bear it out, or else a larger one that they prove sufficient."""
    if long_runs.meets(fleet_size, LONG_RUNS):
        return fleet_size
    step = FIRST_STEP
    while fleet_size < max_fleet:
        fleet_size, step = min(math.ceil(fleet_size * (1 + step)), max_fleet), 2 * step
        if not long_runs.meets(fleet_size, LONG_RUNS):
            continue
        if is_proved(long_runs.margins(long_runs.runs(fleet_size, PROVING_RUNS)), risk):
            return fleet_size
    return None


def stricter_and_smaller(
    checks: Checks, capacity: int | None, fewest_possible: int
) -> tuple[int, str] | None:
    """About the smallest fleet that would do with stricter promises, if that is notably smaller."""
    question, found = checks.question, []
    smaller = min(math.floor(fewest_possible * (1 - NOTABLE_SAVING)), fewest_possible - 1)
    for phrase, dispatcher in question.dispatcher.stricter(question.scenario).items():
        setting_of = replace(question, dispatcher=dispatcher).setting
        evidence = Evidence(checks.evaluator(capacity, setting_of), question.targets)
        if smaller and evidence.meets(smaller, SCOUTS):
            fleet_size = scout(evidence, smaller, smaller)
            found.append((fleet_size if isinstance(fleet_size, int) else smaller, phrase))
    return min(found, default=None)
