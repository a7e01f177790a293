"""The sentences of an answer, which the terminal, the database and the report share."""

from collections.abc import Sequence

from ridepool.base.errors import counted, listed
from ridepool.sizing.answer import FleetResult, SizingOption
from ridepool.sizing.question import Question
from ridepool.sizing.scouting import DeadEnd
from ridepool.sizing.targets import LABELS, Measure, format_measure

VERDICTS = {"meets": "met", "misses": "missed", "undecided": "too close"}


def percent(share: float) -> str:
    return f"{share * 100:g}%"


def seats(capacity: int | None) -> str:
    return "unlimited seats" if capacity is None else counted(capacity, "seat")


def rate_phrase(question: Question) -> str:
    amount = f"{question.rate:,.0f}" if question.rate >= 1000 else f"{question.rate:.4g}"
    return f"{amount} requests {'an hour' if question.scenario.network.real else 'per time unit'}"


def summary(question: Question, options: Sequence[SizingOption]) -> str:
    network = question.scenario.network
    service = listed([target.phrase(real=network.real) for target in question.targets])
    demand = f"At {rate_phrase(question)}"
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


def _fleet_phrase(option: SizingOption, *, in_full: bool) -> str:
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
