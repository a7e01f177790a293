"""The answer for a day: its search, its schedule and shifts, and what is left unproven."""

from dataclasses import replace

from ridepool.base.clock import DAY
from ridepool.simulator.measuring.outcome import FIRST_PERIOD, Outcome
from ridepool.simulator.setting import Setting
from ridepool.sizing import day_wording
from ridepool.sizing.answer import Answer, FleetResult, OnDuty
from ridepool.sizing.checking import unproved_counts
from ridepool.sizing.question import Question
from ridepool.sizing.rostering import roster_rows
from ridepool.sizing.scheduling import ENOUGH_MISSES, DaySearch
from ridepool.sizing.shifts import counted_shifts, covering_shifts
from ridepool.sizing.trials import Checks, Trials


def day_plan(trials: Trials, checks: Checks, capacity: int | None) -> Answer:
    question, search = trials.question, DaySearch(trials, capacity)
    if hopeless := search.scout():
        return Answer(
            capacity, "unreachable", explanation=day_wording.hopeless(question, *hopeless)
        )
    search.tune()
    runs, unproved = search.confirm()
    if question.makes_roster and not unproved:
        runs = search.trim(runs)
    setting, _ = search.plan(search.fleets)
    result = FleetResult.of(setting.fleet_size, "misses" if unproved else "meets", runs)
    option = _with_shifts(
        question, setting, Answer(capacity, "sized", nearby=(result,), setting=setting), runs[0]
    )
    if unproved:
        is_limited = setting.fleet_size >= question.max_fleet
        periods = (result.outcome.service_for(group) for group in unproved if group >= FIRST_PERIOD)
        return replace(
            option,
            status="unreachable",
            explanation=day_wording.best_plan(question, result.outcome, unproved, is_limited),
            missed_periods=tuple(period.start for period in periods),
        )
    counters = {group: evidence.counts for group, evidence in search.evidence.items()}
    rare = unproved_counts(checks, setting, runs, counters, ENOUGH_MISSES, search.affordable)
    decide = search.wheelchairs_decide and question.kinds_with(capacity).has("wheelchairs")
    return replace(
        option,
        fleet_size=setting.fleet_size,
        explanation=day_wording.WHEELCHAIRS_DECIDE if decide else None,
        unproven=day_wording.unproven(question, result.outcome, rare),
    )


def schedule_of(question: Question, run: Outcome) -> tuple[OnDuty, ...]:
    day = question.scenario.day
    assert day is not None
    closing = [OnDuty((day.opens + day.length) % DAY, 0)] * (day.length < DAY)
    return (*(OnDuty(period.start, period.vehicles) for period in run.periods), *closing)


def _with_shifts(question: Question, setting: Setting, option: Answer, run: Outcome) -> Answer:
    day, rules = question.scenario.day, question.shift_rules
    assert day is not None
    schedule = schedule_of(question, run)
    option = replace(option, schedule=schedule, vehicle_hours=run.vehicle_hours)
    if rules is None:
        return option
    if question.makes_roster:
        spans = (duty.shift for duty in setting.duties if duty.shift)
        option = replace(option, roster=roster_rows(setting.roster))
        shifts = counted_shifts(list(spans), 0)
    else:
        shifts = covering_shifts(tuple(sorted(schedule)), rules, day.opens)
    paid_hours = round(sum(shift.paid_hours for shift in shifts), 9)
    return replace(option, shifts=shifts, paid_hours=paid_hours)
