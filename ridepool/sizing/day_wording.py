"""The tables and sentences of an answer for a day."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ridepool.base.clock import clock_text
from ridepool.base.durations import format_duration
from ridepool.base.errors import counted, listed, named
from ridepool.simulator.measuring.outcome import WHEELCHAIRS, Outcome, Period
from ridepool.sizing.answer import Answer, RosterRow
from ridepool.sizing.question import Question
from ridepool.sizing.targets import LABELS, WAITS, Measure, format_measure
from ridepool.sizing.wording import amount

PERIOD_COLUMNS: dict[Measure, str] = {
    "served_share": "served",
    "mean_wait": "mean wait (min)",
    "p95_wait": "95% wait (min)",
    "efficiency": "efficiency",
}
WHEELCHAIRS_DECIDE = (
    "The riders in wheelchairs decide this fleet. A mix with more places for them may need fewer "
    "vehicles."
)


def period_rows(question: Question, periods: Sequence[Period]) -> list[list[str]]:
    """A header, and a row for each period. Hours in which nothing happens share one row."""
    measures = [each for each in PERIOD_COLUMNS if each != "efficiency" or question.limit_on(each)]
    rows = [["from", "requests", "vehicles", *(PERIOD_COLUMNS[each] for each in measures)]]
    for before, period in pairwise([Period(requests=1), *periods]):
        if period.requests or period.vehicles or before.requests or before.vehicles:
            amounts = [amount(round(period.requests, 1)), f"{period.vehicles:,}"]
            service = [_cell(measure, getattr(period, measure)) for measure in measures]
            rows.append([clock_text(period.start), *amounts, *service])
    return rows


def _cell(measure: Measure, value: float | None) -> str:
    if value is None:
        return ""
    return f"{value / 60:.1f}" if measure in WAITS else format_measure(measure, value, real=True)


def shift_rows(option: Answer) -> list[list[str]]:
    """A header, and a row for each shift of a roster, or else for each span of hours."""
    if option.roster:
        return _roster_rows(option.roster)
    rows = [[clock_text(start), clock_text(end), f"{n:,}"] for start, end, n in option.shifts or ()]
    return [["from", "until", "vehicles"], *rows]


def _roster_rows(roster: Sequence[RosterRow]) -> list[list[str]]:
    def pause(row: RosterRow) -> str:
        window = f"between {row.break_start} and {row.break_end}"
        return f"{row.break_length.replace('min', ' min')} {window}" if row.break_length else ""

    columns = {
        "vehicle": [row.name for row in roster],
        "from": [row.start for row in roster],
        "until": [row.end for row in roster],
        "break": list(map(pause, roster)),
        "seats": [str(row.seats or "") for row in roster],
        "wheelchairs": [str(row.wheelchairs or "") for row in roster],
        "depot": [row.depot or "" for row in roster],
    }
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    return [list(shown), *map(list, zip(*shown.values(), strict=True))]


def shift_limits(question: Question) -> str:
    """Such as `Shifts of 4 h to 8 h`."""
    rules, time = question.shift_rules, partial(format_duration, real=True)
    assert rules is not None
    lengths = f"at least {time(rules.shortest)}"
    if rules.longest:
        lengths = " to ".join(dict.fromkeys(map(time, (rules.shortest, rules.longest))))
    if not rules.break_length:
        return f"Shifts of {lengths}"
    pause = f"a break of {time(rules.break_length)} after at most {time(rules.break_after)}"
    return f"Shifts of {lengths}, with {pause}"


def _groups(outcome: Outcome, groups: Sequence[int]) -> str:
    """Such as `from 07:00 and 08:00, and for the riders in wheelchairs`."""
    starts = [clock_text(outcome.service_for(at).start) for at in groups if at != WHEELCHAIRS]
    parts = [f"in the period{'s' * (len(starts) > 1)} from {listed(starts)}"] if starts else []
    return ", and ".join(parts + ["for the riders in wheelchairs"] * (WHEELCHAIRS in groups))


def hopeless(question: Question, group: int, outcome: Outcome) -> str:
    service = outcome.service_for(group)
    missed = min(question.targets, key=lambda target: target.margin(service) / target.limit)
    value = getattr(service, missed.measure)
    reached = "nothing" if value is None else format_measure(missed.measure, value, real=True)
    who, vehicles = f"From {clock_text(service.start)}", service.vehicles
    if group == WHEELCHAIRS:
        who, vehicles = "For riders in wheelchairs", max(at.vehicles for at in outcome.periods)
    return (
        f"{who}, even {counted(vehicles, 'vehicle')} leave the {LABELS[missed.measure]} at "
        f"{reached}. {question.dispatcher.advice(missed.measure)}"
    )


def best_plan(question: Question, outcome: Outcome, unproved: list[int], is_limited: bool) -> str:
    missed = [
        group
        for group in unproved
        if any(target.margin(outcome.service_for(group)) < 0 for target in question.targets)
    ]
    parts = [f"misses a target {_groups(outcome, missed)}"] * bool(missed)
    if close := [group for group in unproved if group not in missed]:
        parts.append(f"is too close to the targets to be confirmed {_groups(outcome, close)}")
    if is_limited:
        fleet = counted(question.max_fleet, "vehicle")
        return f"With {fleet}, the largest fleet allowed, the best plan {'. It '.join(parts)}."
    advice = "Relax a target a little, or allow longer runs (more requests)."
    return f"The best plan that was found {'. It '.join(parts)}. {advice}"


def unproven(question: Question, outcome: Outcome, rare: list[int]) -> str | None:
    parts = []
    if rare:
        parts.append(
            f"the confidence is unproven {_groups(outcome, rare)}. The confirming days have too "
            f"few such requests to rule out rare bursts of bad service. {named('window')} sets "
            "the hours of service."
        )
    if question.limit_on("p95_wait") and not outcome.waits:
        parts.append(
            "the target for the 95th-percentile wait is unproven. It rests on runs that an earlier "
            "release has stored, which kept only each run's own percentile. Ask again with another "
            f"{named('seed')}."
        )
    return " Also, ".join(parts) or None
