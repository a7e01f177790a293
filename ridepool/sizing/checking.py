"""The last stage of a search: runs unlike the search's own, which may show what those missed."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from ridepool.simulator.measuring.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.sizing.confirming import is_proved
from ridepool.sizing.evidence import Evidence
from ridepool.sizing.rare_misses import Count
from ridepool.sizing.scouting import SCOUTS, scout
from ridepool.sizing.trials import Checks

LONG_RUNS, PROVING_RUNS = range(2), range(2, 6)
FRESH = 100_000  # a replication that no search reaches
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


def unproved_counts(
    checks: Checks,
    setting: Setting,
    runs: Sequence[Outcome],
    counters: Mapping[int, Callable[[Sequence[Outcome]], Iterable[Count]]],
    enough: float,
    affordable: float,
) -> list[int]:
    """The groups of riders whose misses are too few to prove a target.

    Where the confirming `runs` could not expect `enough` of them, fresh runs decide.
    """
    least = {
        group: min((each.expected for each in counts(runs)), default=enough)
        for group, counts in counters.items()
    }
    thin = {group: len(runs) * enough / max(at, 1e-9) for group, at in least.items() if at < enough}
    if within_reach := [wanted for wanted in thin.values() if wanted <= 2 * affordable]:
        count = max(math.ceil(min(max(within_reach), affordable)), len(runs))
        runs = checks.outcomes(setting, range(FRESH, FRESH + count))
    risk = 1 - checks.question.confidence
    return [at for at in thin if not all(count.proves(risk) for count in counters[at](runs))]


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
