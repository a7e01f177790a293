"""The sentences of an answer, which the terminal, the database and the report share."""

from collections.abc import Sequence
from itertools import pairwise

from ridepool.base.clock import clock_text
from ridepool.base.durations import format_duration
from ridepool.base.errors import counted, listed
from ridepool.simulator.measuring.outcome import Period
from ridepool.sizing.answer import Answer, FleetResult, Shift
from ridepool.sizing.question import Question
from ridepool.sizing.scouting import DeadEnd
from ridepool.sizing.targets import LABELS, WAITS, Measure, format_measure

VERDICTS = {"meets": "met", "misses": "missed", "undecided": "too close"}
SAME_COST = 1.02  # as a ratio; chance in the search moves a cost by as much
PERIOD_COLUMNS: dict[Measure, str] = {
    "served_share": "served",
    "mean_wait": "mean wait (min)",
    "p95_wait": "95% wait (min)",
    "efficiency": "efficiency",
}


def percent(share: float) -> str:
    return f"{share * 100:g}%"


def seats(capacity: int | None) -> str:
    return "unlimited seats" if capacity is None else counted(capacity, "seat")


def rate_phrase(question: Question) -> str:
    unit = "an hour" if question.scenario.network.real else "per time unit"
    return f"{amount(question.rate)} requests {unit}"


def amount(number: float) -> str:
    return f"{number:,.0f}" if number >= 1000 else f"{number:.4g}"


def money(cost: float) -> str:
    return f"{cost:,.0f}" if cost >= 1000 else f"{cost:.2f}"


def summary(question: Question, options: Sequence[Answer]) -> str:
    network = question.scenario.network
    service = listed([target.phrase(real=network.real) for target in question.targets])
    demand = f"At {rate_phrase(question)}"
    if day := question.scenario.day:
        demand = f"For {amount(day.daily_requests(question.rate))} requests a day"
        service += f" in every period of {format_duration(day.period, real=True)}"
    found = [option for option in options if option.fleet_size is not None]
    fleets = [_fleet_phrase(option, in_full=option is found[0]) for option in found]
    if not fleets:
        return f"{demand}, no fleet was found that gives {network.name} {service}."
    sentence = (
        f"{demand}, {network.name} needs {listed(fleets, 'or')} for {service} "
        f"({percent(question.confidence)} confidence)."
    )
    if failed := [seats(option.capacity) for option in options if option.fleet_size is None]:
        sentence += f" No fleet was found with {listed(failed, 'or')}."
    return sentence


def _span_of_costs(question: Question) -> str:
    is_replay = question.daily_requests and not question.scenario.day
    return "for the whole list" if is_replay else "a day"


def cheapest_choice(question: Question, best: Answer, options: Sequence[Answer]) -> str:
    least = best.cost_per_day or 0
    paid = f" for {amount(best.paid_hours)} hours in shifts" if best.paid_hours else ""
    per_trip = money(best.cost_per_trip or 0)
    costs = f"{money(least)} {_span_of_costs(question)}{paid}, or {per_trip} a trip"
    if not question.capacities[1:]:
        return f"That costs {costs}."
    close = [
        seats(each.capacity)
        for each in options
        if each is not best and each.cost_per_day and each.cost_per_day <= SAME_COST * least
    ]
    tie = f" Those with {listed(close, 'or')} cost about the same." if close else ""
    return f"Vehicles with {seats(best.capacity)} are the cheapest, at {costs}.{tie}"


def _fleet_phrase(option: Answer, *, in_full: bool) -> str:
    if option.vehicle_hours is not None:
        hours = amount(option.vehicle_hours) + " vehicle-hours" * in_full
        peak = f"{counted(option.fleet_size or 0, 'vehicle')} at the peak"
        return f"{hours} with {seats(option.capacity)} ({peak})"
    fewest = f"{option.fewest_possible:,} to " if option.status == "range" else ""
    fleet = counted(option.fleet_size or 0, "vehicle") if in_full else f"{option.fleet_size:,}"
    return f"{fewest}{fleet} with {seats(option.capacity)}"


def shown_measures(question: Question) -> list[Measure]:
    """The served share leads wherever it can be below 100%."""
    return [
        measure for measure in LABELS if question.dispatcher.can_reject or measure != "served_share"
    ]


def measured(question: Question, result: FleetResult, measure: Measure) -> str:
    """A mean and its standard error, such as `4 min 12 s ± 1.3 s`."""
    value, real = getattr(result.outcome, measure), question.scenario.network.real
    if value is None or measure not in result.stderr:
        return "overloaded" if result.outcome.status == "overloaded" else "none served"
    error = result.stderr[measure]
    if measure == "served_share":
        return f"{value:.2%} ± {error * 100:.2f}"
    if measure == "efficiency":
        return f"{value:.4f} ± {error:.4f}"
    spread = format_measure(measure, error, real=True) if real else f"{error:.2g}"
    return f"{format_measure(measure, value, real=real)} ± {spread}"


def key_figures(question: Question, option: Answer) -> dict[str, str]:
    """Those that an option has beside its targets, by their labels."""
    if (outcome := option.outcome) is None:
        return {}
    of_a_day = {
        "Hours in shifts": option.paid_hours,
        "Hours of overtime": outcome.overtime_hours,
        "Vehicle-km": outcome.vehicle_km if outcome.periods else None,
    }
    costs = {
        f"Cost {_span_of_costs(question)}": option.cost_per_day,
        "Cost a trip": option.cost_per_trip,
    }
    by_length = outcome.served_length_share if question.dispatcher.can_reject else None
    return {
        **({"Served by length": f"{by_length:.1%}"} if by_length else {}),
        **{label: amount(round(value, 1)) for label, value in of_a_day.items() if value},
        **{label: money(cost) for label, cost in costs.items() if cost is not None},
    }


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


def shift_rows(shifts: Sequence[Shift]) -> list[list[str]]:
    rows = [[clock_text(start), clock_text(end), f"{count:,}"] for start, end, count in shifts]
    return [["from", "until", "vehicles"], *rows]


def too_flat(question: Question, fewest: int, fleet_size: int) -> str:
    can_be_longer = question.scenario.demand.is_steady
    advice = " Longer runs (more requests) narrow the range." if can_be_longer else ""
    return (
        "Service changes too little with the fleet to tell the smallest one: it lies between "
        f"{fewest:,} and {fleet_size:,} vehicles, and {fleet_size:,} is the safe choice.{advice}"
    )


def unconfirmed(fleet_size: int) -> str:
    return (
        f"From about {counted(fleet_size, 'vehicle')} the service is so close to the targets that "
        "no fleet could be confirmed. Relax a target a little, or allow longer runs (more "
        "requests) or a larger fleet."
    )


def did_not_hold(confirmed: int, fleet_size: int | None) -> str:
    holding = f"{fleet_size:,} held there" if fleet_size else "No fleet allowed held there"
    return (
        f"A fleet of {counted(confirmed, 'vehicle')} met the targets in the search's runs, but "
        f"missed them in runs ten times as long that start from overload. {holding}."
    )


def hopeless_period(question: Question, period: Period) -> str:
    missed = min(question.targets, key=lambda target: target.margin(period) / target.limit)
    value = getattr(period, missed.measure)
    reached = "nothing" if value is None else format_measure(missed.measure, value, real=True)
    return (
        f"From {clock_text(period.start)}, even {counted(period.vehicles, 'vehicle')} leave the "
        f"{LABELS[missed.measure]} at {reached}. "
    ) + (
        "That is the largest fleet allowed."
        if period.vehicles >= question.max_fleet
        else question.dispatcher.advice(missed.measure)
    )


def unconfirmed_periods(starts: Sequence[int]) -> str:
    return (
        f"From {listed([*map(clock_text, starts)])}, the service stays so close to the targets "
        "that no schedule could be confirmed. Relax a target a little, or allow longer runs (more "
        "requests) or a larger fleet."
    )


def groups_too_large(share_that_fits: float) -> str:
    return f"Only {share_that_fits:.1%} of the groups fit into a vehicle, however many there are."


def dead_end(question: Question, end: DeadEnd) -> str:
    measure, real = end.target.measure, question.scenario.network.real
    before, after = getattr(end.smaller, measure), getattr(end.larger, measure)
    largest = counted(end.larger_fleet, "vehicle")
    if after is None:
        state = "is overloaded" if end.larger.status == "overloaded" else "serves nobody"
        return f"Even a fleet of {largest}, the largest allowed, {state}."
    reached = format_measure(measure, after, real=real)
    if end.larger_fleet >= question.max_fleet:
        return f"With {largest}, the largest fleet allowed, the {LABELS[measure]} is {reached}."
    return (
        f"More vehicles hardly help: from {end.smaller_fleet:,} to {largest} the "
        f"{LABELS[measure]} goes from {format_measure(measure, before, real=real)} to {reached}, "
        f"and they already stand idle {end.larger.idle_share:.0%} of the time. At that pace "
        f"{question.max_fleet:,} would not be enough. {question.dispatcher.advice(measure)}"
    ).strip()
