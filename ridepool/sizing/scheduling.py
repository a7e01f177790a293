"""The search for a day's schedule: the fewest vehicles in each period that meet the targets.

Every run is of whole days, and so tries one fleet in each period. The search moves all periods at
once, each by its own evidence. It then confirms a schedule on fresh days, where every target must
pass a t-test in every period. A schedule that misses in any one period passes that period's test
with no more than the stated risk, so testing many periods needs no correction. Riders in
wheelchairs are one more such group, whose fleet is that of all periods together.

Where a roster is wanted, every run has the shifts that cover those fleets.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from ridepool.base.clock import HOUR
from ridepool.model.promises import BookedPromises
from ridepool.model.wheelchairs import wheelchair_share
from ridepool.simulator.measuring.outcome import FIRST_PERIOD, WHEELCHAIRS, Outcome, combine
from ridepool.simulator.setting import Setting
from ridepool.sizing.confirming import is_proved
from ridepool.sizing.evidence import BEYOND
from ridepool.sizing.period_evidence import PeriodEvidence
from ridepool.sizing.rostering import Rosterer
from ridepool.sizing.trials import Trials

ROUND_SECONDS = 40  # of one core, as expected, unless even the fewest runs take longer
FEWEST_RUNS, USUAL_RUNS, MOST_RUNS = 12, 48, 768  # in a round of confirming
SCOUTING_STEPS, SCOUTING_RUNS = 7, 2
TUNING_SHARES = (1 / 12, 1 / 12, 1 / 8, 1 / 8, 1 / 4, 1 / 4)  # of the runs of a round
PROBE = 0.03  # tuning also tries so much of a period's fleet less
# The margin that each round of confirming aims for, in standard errors beyond what its test needs.
# It is wide because all periods must pass at once, and the estimates behind it err too.
CAUTION = (4, 4, 6)
BOLD, TRIMMING_ROUNDS = 1.5, 2  # the same, for the rounds that try to save on a proved roster
# Rounds are long enough once that margin takes only this share of all vehicles, and in no period
# more than this share or one vehicle.
LEAN_SHARE = 0.05
ENOUGH_MISSES = 80  # to expect at the target, so that counting them can prove it
# After a failed round, since a few lucky runs can hold the aim just above a fleet that misses.
LEAST_GROWTH = 1.03


class DaySearch:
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
        days, rules = day.day_count(question.rate, question.day_requests()), question.dispatcher
        groups = [FIRST_PERIOD + number for number in self._busy]
        if isinstance(rules, BookedPromises) and wheelchair_share(question.scenario, rules):
            groups.append(WHEELCHAIRS)
        self.evidence = {group: PeriodEvidence(group, question.targets, days) for group in groups}
        self._rosterer = Rosterer(question, capacity) if question.makes_roster else None
        self._replications = 0
        seconds = question.day_setting(capacity, self.fleets).expected_seconds(question.scenario)
        self.affordable = min(ROUND_SECONDS / seconds, MOST_RUNS)
        self.round_size = int(np.clip(self.affordable, FEWEST_RUNS, USUAL_RUNS))
        self.risk = (1 - question.confidence) / len(CAUTION)
        self.wheelchairs_decide = False  # whether they have raised the latest aim

    def plan(self, fleets: np.ndarray) -> tuple[Setting, np.ndarray]:
        """And the vehicles that it has in each period, since shifts may have some to spare."""
        if self._rosterer is None:
            return self._question.day_setting(self._capacity, fleets), fleets
        roster, at_work = self._rosterer.staffing(fleets)
        return self._question.roster_setting(roster), np.clip(at_work, fleets, self._most)

    def run(self, fleets: np.ndarray, count: int) -> list[Outcome]:
        """On days that no earlier run has seen."""
        replications = range(self._replications, self._replications + count)
        self._replications += count
        setting, at_work = self.plan(fleets)
        runs = self._trials.outcomes(setting, replications)
        for group, evidence in self.evidence.items():
            evidence.add(_fleet_of(group, fleets if group == WHEELCHAIRS else at_work), runs)
        return runs

    def aim(self, caution: float) -> np.ndarray:
        """The fleets that a round of confirming is likely to prove."""
        deviations = stdtrit(self.round_size - 1, 1 - self.risk) + caution
        return self._clearly_meeting(deviations / math.sqrt(self.round_size))

    def _clearly_meeting(self, deviations: float) -> np.ndarray:
        fleets, total = np.zeros_like(self.fleets), 0
        for group, evidence in self.evidence.items():
            fleet_size = evidence.clearly_meeting(deviations)
            if group != WHEELCHAIRS:
                fleets[group - FIRST_PERIOD] = min(fleet_size, self._most[group - FIRST_PERIOD])
            elif fleet_size > min(evidence.fleet_sizes):  # else fewer may do
                total = fleet_size
        self.wheelchairs_decide = bool(total > fleets.sum())
        return self._grown(fleets, total)

    def _grown(self, fleets: np.ndarray, total: float) -> np.ndarray:
        """Chance grows with the root of a period's fleet, and so does its part of the increase."""
        grown, roots = fleets.copy(), np.sqrt(fleets)
        while grown.sum() < total and (room := roots * (grown < self._most)).any():
            grown[np.argmax(room / (grown - fleets + 0.5))] += 1
        return grown

    def scout(self) -> tuple[int, Outcome] | None:
        """Returns a group that more vehicles cannot help, and its service, if there is one."""
        step, was_rising = 0, True
        while step < SCOUTING_STEPS or was_rising:
            runs, tried = self.run(self.fleets, SCOUTING_RUNS), self.fleets
            self.fleets, step, was_rising = self.aim(CAUTION[0]), step + 1, False
            for group, evidence in self.evidence.items():
                misses = evidence.margins(runs).max(axis=0).min() < 0
                if misses and self._is_at_most(group, tried) and not self.is_limited(group, tried):
                    return group, combine(runs)
                fleet_size = _fleet_of(group, self.fleets)
                was_rising |= fleet_size > max(evidence.fleet_sizes)
                if group != WHEELCHAIRS and fleet_size == min(evidence.fleet_sizes):  # fewer may do
                    self.fleets[group - FIRST_PERIOD] = max(math.floor(fleet_size / BEYOND), 1)
        return None

    def _is_at_most(self, group: int, fleets: np.ndarray) -> bool:
        numbers = self._busy if group == WHEELCHAIRS else [group - FIRST_PERIOD]
        return all(fleets[number] == self._most[number] for number in numbers)

    def is_limited(self, group: int, fleets: np.ndarray) -> bool:
        """By the largest fleet allowed."""
        own = fleets if group == WHEELCHAIRS else fleets[group - FIRST_PERIOD]
        return bool(np.max(own) >= self._question.max_fleet)

    def tune(self) -> None:
        """Where chance would cost notably many vehicles, it makes the rounds longer."""
        self._probe(TUNING_SHARES)
        while 2 * self.round_size <= self.affordable and not self._is_lean():
            self.round_size *= 2
            self._probe(TUNING_SHARES[-2:])

    def _is_lean(self) -> bool:
        fleets, fewest = self.aim(CAUTION[0])[self._busy], self._clearly_meeting(0)[self._busy]
        spare, allowed = fleets - fewest, LEAN_SHARE * fleets
        return bool(spare.sum() <= allowed.sum() and (spare <= np.maximum(allowed, 1)).all())

    def _probe(self, shares: Sequence[float]) -> None:
        for step, share in enumerate(shares):
            fleets = self.aim(CAUTION[0])
            probed = self._busy[step % 2 :: 2]  # not two in a row, as one hands its backlog on
            fleets[probed] = np.maximum(np.floor(fleets[probed] * (1 - PROBE)), 1)
            self.run(fleets, max(round(share * self.round_size), SCOUTING_RUNS))

    def confirm(self) -> tuple[list[Outcome], list[int]]:
        """The last round's runs, and the groups that it did not prove."""
        least = np.zeros_like(self.fleets)
        for caution in CAUTION:
            self.fleets = np.maximum(self.aim(caution), least)
            runs = self.run(self.fleets, self.round_size)
            unproved = [group for group in self.evidence if not self._is_proved(group, runs)]
            if all(self._is_at_most(group, self.fleets) for group in unproved):
                break
            numbers = [group - FIRST_PERIOD for group in unproved if group != WHEELCHAIRS]
            larger = np.floor(LEAST_GROWTH * self.plan(self.fleets)[1]) + 1
            least[numbers] = np.minimum(larger, self._most)[numbers]
            if WHEELCHAIRS in unproved:
                least = self._grown(
                    np.maximum(least, self.fleets), LEAST_GROWTH * self.fleets.sum()
                )
        return runs, unproved

    def trim(self, runs: list[Outcome]) -> list[Outcome]:
        """Shifts come in large steps, so a bolder aim may save one of a roster that is proved.

        Only a round that fails uses up its part of the risk, and one part is always left.
        """
        for _ in range(TRIMMING_ROUNDS):
            fleets = np.minimum(self.aim(BOLD), self.fleets)
            if self._paid_hours(fleets) >= self._paid_hours(self.fleets):
                break
            trimmed = self.run(fleets, self.round_size)
            if not all(self._is_proved(group, trimmed) for group in self.evidence):
                break
            self.fleets, runs = fleets, trimmed
        return runs

    def _paid_hours(self, fleets: np.ndarray) -> float:
        duties = self.plan(fleets)[0].duties
        return sum(duty.shift[1] - duty.shift[0] for duty in duties if duty.shift) / HOUR

    def _is_proved(self, group: int, runs: list[Outcome]) -> bool:
        """More vehicles would not make up for too few riders, so such counts come later."""
        evidence = self.evidence[group]
        counts = (each for each in evidence.counts(runs) if each.expected >= ENOUGH_MISSES)
        return is_proved(evidence.margins(runs), self.risk) and all(
            count.proves(self.risk) for count in counts
        )


def _fleet_of(group: int, fleets: np.ndarray) -> int:
    return int(fleets.sum() if group == WHEELCHAIRS else fleets[group - FIRST_PERIOD])
