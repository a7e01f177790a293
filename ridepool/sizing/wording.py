"""The sentences of an answer, which the terminal, the database and the report share."""

from collections.abc import Sequence

from ridepool.base.clock import DAY
from ridepool.base.durations import format_duration
from ridepool.base.errors import counted, listed
from ridepool.model.revenue import agency_wording
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.sizing.answer import Answer, FleetResult
from ridepool.sizing.question import Question
from ridepool.sizing.scouting import DeadEnd
from ridepool.sizing.targets import LABELS, Measure, format_measure

VERDICTS = {"meets": "met", "misses": "missed", "undecided": "too close"}
SAME_COST = 1.02  # as a ratio; chance in the search moves a cost by as much
TOO_FEW_REQUESTS = (
    "the confidence is unproven, as the runs have too few requests to rule out rare bursts of "
    "rejections. Longer runs (more requests) or a lower target would settle it."
)


def percent(share: float) -> str:
    return f"{share * 100:g}%"


def seats(capacity: int | None) -> str:
    return "unlimited seats" if capacity is None else counted(capacity, "seat")


def size_of(question: Question, option: Answer) -> str:
    kinds = question.given.roster if question.given else question.kinds
    differ = kinds is not None and len({duty.seats for duty in kinds.duties}) > 1
    differ |= bool(getattr(question.dispatcher, "capacity_shares", None))
    return "up to " * differ + seats(option.capacity)


def rate_phrase(question: Question) -> str:
    unit = "an hour" if question.scenario.network.real else "per time unit"
    return f"{amount(question.rate)} requests {unit}"


def amount(number: float) -> str:
    return f"{number:,.0f}" if number >= 1000 else f"{number:.4g}"


def summary(question: Question, options: Sequence[Answer]) -> str:
    network = question.scenario.network
    demand, in_periods = f"At {rate_phrase(question)}", ""
    if day := question.scenario.day:
        demand = f"For {amount(day.daily_requests(question.rate))} requests a day"
        in_periods = f" in every period of {format_duration(day.period, real=True)}"
    if question.given:
        return f"{demand} in {network.name}, {_given_service(question, options[0])}."
    service = listed([target.phrase(real=network.real) for target in question.targets]) + in_periods
    found = [option for option in options if option.fleet_size is not None]
    fleets = [_fleet_phrase(question, option, in_full=option is found[0]) for option in found]
    if not fleets:
        best = " This is the best plan." * any(option.schedule for option in options)
        return f"{demand}, no fleet was found that gives {network.name} {service}.{best}"
    doubt = ", partly unproven" * any(option.unproven for option in found)
    sentence = (
        f"{demand}, {network.name} needs {listed(fleets, 'or')} for {service} "
        f"({percent(question.confidence)} confidence{doubt})."
    )
    if failed := [seats(option.capacity) for option in options if option.fleet_size is None]:
        sentence += f" No fleet was found with {listed(failed, 'or')}."
    return sentence


def _given_service(question: Question, option: Answer) -> str:
    fleet = (
        f"a fleet of {counted(option.fleet_size or 0, 'vehicle')} with {size_of(question, option)}"
    )
    outcome, real = option.outcome, question.scenario.network.real
    if outcome is None or outcome.served_share is None:
        return f"{fleet} is overloaded"
    served = f"{fleet} serves {outcome.served_share:.1%}"
    if outcome.mean_wait is None:
        return served
    return f"{served}, with a mean wait of {format_duration(outcome.mean_wait, real=real)}"


def span_of_costs(question: Question) -> str:
    if question.priced_share < 1:
        return f"for the {format_duration(question.priced_share * DAY, real=True)} of the window"
    is_replay = question.daily_requests and not question.scenario.day
    return "for the whole list" if is_replay else "a day"


def cheapest_choice(question: Question, best: Answer, options: Sequence[Answer]) -> str:
    least = best.cost_per_day or 0
    paid = f" for {amount(best.paid_hours)} hours in shifts" if best.paid_hours else ""
    total, per_trip = map(question.money, (least * question.priced_share, best.cost_per_trip or 0))
    costs = f"{total} {span_of_costs(question)}{paid}, or {per_trip} a trip"
    if not question.capacities[1:]:
        return f"That costs {costs}."
    close = [
        seats(each.capacity)
        for each in options
        if each is not best and each.cost_per_day and each.cost_per_day <= SAME_COST * least
    ]
    tie = f" Those with {listed(close, 'or')} cost about the same." if close else ""
    return f"Vehicles with {seats(best.capacity)} are the cheapest, at {costs}.{tie}"


def _fleet_phrase(question: Question, option: Answer, *, in_full: bool) -> str:
    if option.roster and option.paid_hours:
        fleet = f"{counted(option.fleet_size or 0, 'vehicle')} with {size_of(question, option)}"
        shifts = counted(len(option.roster), "shift")
        return f"{fleet} ({shifts}, {amount(option.paid_hours)} paid hours)"
    if option.vehicle_hours is not None:
        hours = amount(option.vehicle_hours) + " vehicle-hours" * in_full
        peak = f"{counted(option.fleet_size or 0, 'vehicle')} at the peak"
        return f"{hours} with {size_of(question, option)} ({peak})"
    fewest = f"{option.fewest_possible:,} to " if option.status == "range" else ""
    fleet = counted(option.fleet_size or 0, "vehicle") if in_full else f"{option.fleet_size:,}"
    return f"{fewest}{fleet} with {size_of(question, option)}"


def shown_measures(question: Question) -> list[Measure]:
    """The served share leads wherever it can be below 100%."""
    return [
        measure for measure in LABELS if question.dispatcher.can_reject or measure != "served_share"
    ]


def measured(question: Question, result: FleetResult, measure: Measure) -> str:
    """A mean and its standard error, such as `4 min 12 s ± 1.3 s`."""
    value, real = getattr(result.outcome, measure), question.scenario.network.real
    if value is not None and result.runs == 1:
        return format_measure(measure, value, real=real)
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
    shares = {
        "Served by length": outcome.served_length_share if question.dispatcher.can_reject else None,
        "Served of the whole list": option.list_served_share
        if question.scenario.locality.list_share < 1
        else None,
    }
    times = {
        "Mean walk": option.mean_walk,
        "Door to door": option.mean_walk and option.mean_journey,
    }
    km, unit = outcome.vehicle_km if outcome.periods else None, question.distance_unit
    amounts = {
        "Hours in shifts": option.paid_hours,
        "Hours of overtime": outcome.overtime_hours,
        f"Vehicle-{unit}": km and question.distance(km),
    }
    costs = {
        f"Cost {span_of_costs(question)}": option.cost_per_day
        and option.cost_per_day * question.priced_share,
        "Cost a trip": option.cost_per_trip,
    }
    return {
        **{label: f"{share:.1%}" for label, share in shares.items() if share},
        **_of_wheelchairs(outcome),
        **{label: format_duration(round(time), real=True) for label, time in times.items() if time},
        **{label: amount(round(value, 1)) for label, value in amounts.items() if value},
        **{label: question.money(cost) for label, cost in costs.items() if cost is not None},
        **agency_wording(option, question),
    }


def _of_wheelchairs(outcome: Outcome) -> dict[str, str]:
    figures: dict[str, tuple[Measure, float | None]] = {
        "Wheelchairs served": ("served_share", outcome.wheelchair_served_share),
        "Their mean wait": ("mean_wait", outcome.wheelchair_mean_wait),
    }
    return {
        label: format_measure(measure, value, real=True)
        for label, (measure, value) in figures.items()
        if value is not None
    }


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


def groups_too_large(share_that_fits: float, of_wheelchairs: bool) -> str:
    groups = "bookings with wheelchairs" if of_wheelchairs else "groups"
    return f"Only {share_that_fits:.1%} of the {groups} fit into a vehicle, however many there are."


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
