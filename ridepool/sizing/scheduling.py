"""The search for a day's schedule: the fewest vehicles in each period that meet the targets.

Every run is of whole days, and so tries one fleet in each period. The search moves all periods at
once, each by its own evidence. It then confirms a schedule on fresh days, where every target must
pass a t-test in every period. A schedule that misses in any one period passes that period's test
with no more than the stated risk, so testing many periods needs no correction.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from ridepool.base.clock import DAY, HOUR
from ridepool.simulator.measuring.outcome import Outcome, Period, combine
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, FleetResult, OnDuty
from ridepool.sizing.confirming import is_proved
from ridepool.sizing.evidence import BEYOND
from ridepool.sizing.period_evidence import PeriodEvidence
from ridepool.sizing.shifts import covering_shifts
from ridepool.sizing.trials import Trials

ROUND_SECONDS = 40  # of one core, as expected, unless even the fewest runs take longer
FEWEST_RUNS, USUAL_RUNS, MOST_RUNS = 12, 48, 768  # in a round of confirming
SCOUTING_STEPS, SCOUTING_RUNS = 7, 2
TUNING_SHARES = (1 / 12, 1 / 12, 1 / 8, 1 / 8, 1 / 4, 1 / 4)  # of the runs of a round
PROBE = 0.03  # tuning also tries so much of a period's fleet less
# The margin that each round of confirming aims for, in standard errors beyond what its test needs.
# It is wide because all periods must pass at once, and the estimates behind it err too.
CAUTION = (4, 4, 6)
# Rounds are long enough once that margin takes only this share of all vehicles, and in no period
# more than this share or one vehicle.
LEAN_SHARE = 0.05


class _DaySearch:
    def __init__(self, trials: Trials, capacity: int | None) -> None:
        self._trials, self._question, self._capacity = trials, trials.question, capacity
        day, question = self._question.scenario.day, self._question
        assert day is not None
        expected = day.requests_by_period(question.rate)
        hours = np.diff([*day.period_starts, day.opens + day.length]) / HOUR
        loads = question.scenario.load_at(1, 1) * expected / hours
        # So many more vehicles than riders on the road can only mean that they don't help.
        self._most = np.minimum(100 + 20 * loads, question.max_fleet).astype(int).tolist()
        self._busy = np.flatnonzero(expected).tolist()
        self.fleets = np.minimum(np.ceil(1.2 * loads + np.sqrt(loads)), self._most).astype(int)
        self._evidence = {number: PeriodEvidence(number, question.targets) for number in self._busy}
        self._replications = 0
        seconds = question.day_setting(capacity, self.fleets).expected_seconds(question.scenario)
        self._affordable = min(ROUND_SECONDS / seconds, MOST_RUNS)
        self.round_size = int(np.clip(self._affordable, FEWEST_RUNS, USUAL_RUNS))
        self.risk = (1 - question.confidence) / len(CAUTION)

    def run(self, fleets: np.ndarray, count: int) -> list[Outcome]:
        """On days that no earlier run has seen."""
        replications = range(self._replications, self._replications + count)
        self._replications += count
        runs = self._trials.outcomes(
            self._question.day_setting(self._capacity, fleets), replications
        )
        for number, evidence in self._evidence.items():
            evidence.add(int(fleets[number]), runs)
        return runs

    def aim(self, caution: float) -> np.ndarray:
        """The fleets that a round of confirming is likely to prove."""
        deviations = stdtrit(self.round_size - 1, 1 - self.risk) + caution
        fleets = np.zeros_like(self.fleets)
        for number, evidence in self._evidence.items():
            fleet_size = evidence.clearly_meeting(deviations / math.sqrt(self.round_size))
            fleets[number] = min(fleet_size, self._most[number])
        return fleets

    def scout(self) -> Period | None:
        """Returns a period that more vehicles cannot help, if there is one."""
        step, was_rising = 0, True
        while step < SCOUTING_STEPS or was_rising:
            runs, tried = self.run(self.fleets, SCOUTING_RUNS), self.fleets
            self.fleets, step, was_rising = self.aim(CAUTION[0]), step + 1, False
            for number, evidence in self._evidence.items():
                misses = evidence.margins(runs).max(axis=0).min() < 0
                if misses and tried[number] == self._most[number]:
                    return combine(runs).periods[number]
                was_rising |= bool(self.fleets[number] > max(evidence.fleet_sizes))
                if self.fleets[number] == min(evidence.fleet_sizes):  # fewer may do
                    self.fleets[number] = max(math.floor(self.fleets[number] / BEYOND), 1)
        return None

    def tune(self) -> None:
        """Where chance would cost notably many vehicles, it makes the rounds longer."""
        self._probe(TUNING_SHARES)
        while 2 * self.round_size <= self._affordable and not self._is_lean():
            self.round_size *= 2
            self._probe(TUNING_SHARES[-2:])

    def _is_lean(self) -> bool:
        fleets = self.aim(CAUTION[0])[self._busy]
        fewest = [evidence.clearly_meeting(0) for evidence in self._evidence.values()]
        spare, allowed = fleets - fewest, LEAN_SHARE * fleets
        return bool(spare.sum() <= allowed.sum() and (spare <= np.maximum(allowed, 1)).all())

    def _probe(self, shares: Sequence[float]) -> None:
        for step, share in enumerate(shares):
            fleets = self.aim(CAUTION[0])
            probed = self._busy[step % 2 :: 2]  # not two in a row, as one hands its backlog on
            fleets[probed] = np.maximum(np.floor(fleets[probed] * (1 - PROBE)), 1)
            self.run(fleets, max(round(share * self.round_size), SCOUTING_RUNS))

    def confirm(self) -> tuple[list[Outcome], list[int]]:
        """The last round's runs, and the periods that it did not prove."""
        least = np.zeros_like(self.fleets)
        for caution in CAUTION:
            self.fleets = np.maximum(self.aim(caution), least)
            runs = self.run(self.fleets, self.round_size)
            unproved = [
                number
                for number, evidence in self._evidence.items()
                if not is_proved(evidence.margins(runs), self.risk)
            ]
            if not unproved:
                break
            least[unproved] = np.minimum(self.fleets + 1, self._most)[unproved]
        return runs, unproved


def schedule_for(trials: Trials, capacity: int | None) -> Answer:
    question, search = trials.question, _DaySearch(trials, capacity)
    day = question.scenario.day
    assert day is not None
    if hopeless := search.scout():
        why = wording.hopeless_period(question, hopeless)
        return Answer(capacity, "unreachable", explanation=why)
    search.tune()
    runs, unproved = search.confirm()
    if unproved:
        why = wording.unconfirmed_periods([day.period_starts[number] for number in unproved])
        return Answer(capacity, "unreachable", explanation=why)

    fleets = search.fleets.tolist()
    schedule = [OnDuty(at % DAY, n) for at, n in zip(day.period_starts, fleets, strict=True)]
    schedule += [OnDuty((day.opens + day.length) % DAY, 0)] * (day.length < DAY)
    result = FleetResult.of(max(fleets), "meets", runs)
    option = Answer(capacity, "sized", max(fleets), nearby=(result,))
    option = replace(option, schedule=tuple(schedule), vehicle_hours=runs[0].vehicle_hours)
    if question.shortest_shift is None:
        return option
    shifts = covering_shifts(tuple(sorted(schedule)), question.shortest_shift, day.opens)
    return replace(option, shifts=shifts, paid_hours=sum(shift.paid_hours for shift in shifts))
