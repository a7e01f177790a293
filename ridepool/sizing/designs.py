"""What a comparison needs of each answer, as plain values."""

import math
from typing import NamedTuple

from ridepool.analysis.places import MOST_NAMED
from ridepool.base.clock import HOUR
from ridepool.base.errors import counted, listed
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, Sizing
from ridepool.sizing.question import Question

SOUGHT_NOISE = (wording.SAME_COST - 1) / math.sqrt(2)  # of a cost, by chance in the search
ERRORS = 1.96  # standard errors in a 95% interval

Estimate = tuple[float, float]  # a value, and half its 95% interval


class Design(NamedTuple):
    sizing: str
    label: str
    fleet: str
    figures: dict[str, Estimate]  # those that it has
    span: str  # what its cost is for
    currency: str | None
    real: bool
    remarks: list[str]


def label_of(name: str) -> str:
    words = name.replace("_", " ")
    return words[0].upper() + words[1:]


def designs_of(name: str, question: Question, sizing: Sizing) -> list[Design]:
    designs, real = [], question.scenario.network.real
    for option in sizing.options:
        size, figures = wording.size_of(question, option), _figures(question, option)
        label = label_of(name) + f", {size}" * bool(sizing.options[1:])
        fleet = (
            f"{counted(int(figures['vehicles'][0]), 'vehicle')} with {size}"
            if figures
            else "none found"
        )
        costs = wording.span_of_costs(question), question.currency
        designs.append(Design(name, label, fleet, figures, *costs, real, _remarks(option, real)))
    return designs


def _remarks(option: Answer, real: bool) -> list[str]:
    is_missed = option.status == "given" and option.nearby[0].verdict == "misses"
    remarks = ["misses its targets"] * (is_missed or option.status == "unreachable")
    if short := [
        f"{at.name} ({at.served_share:.0%} served)"
        for at in option.places
        if at.falls_short and real
    ]:
        short[MOST_NAMED:] = ["other places"] * (len(short) > MOST_NAMED)
        remarks.append(f"falls clearly short at {listed(short)}")
    return remarks


def _figures(question: Question, option: Answer) -> dict[str, Estimate]:
    result = next((each for each in option.nearby if each.outcome is option.outcome), None)
    if result is None or result.outcome.served_share is None:
        return {}
    outcome, chance = result.outcome, 0 if question.given else SOUGHT_NOISE
    if chance and (day := question.scenario.day) and option.vehicle_hours:
        chance = max(chance, day.period / HOUR / option.vehicle_hours / math.sqrt(2))  # one vehicle
    errors = {name: ERRORS * error for name, error in result.stderr.items()}
    of_list = question.scenario.locality.share_of_list(1)
    measured = {
        "list_served_share": (option.list_served_share, of_list * errors.get("served_share", 0)),
        "mean_walk": (option.mean_walk, 0),
        "mean_journey": (option.mean_journey, errors.get("mean_journey", 0)),
        "vehicles": (result.fleet_size, 0),
        **{
            name: (getattr(outcome, name), errors.get(name, 0))
            for name in ("served_share", "mean_wait")
        },
    }
    amounts = {
        "cost": option.cost_per_day and option.cost_per_day * question.priced_share,
        "cost_per_passenger": option.cost_per_passenger,
        "cost_per_trip": None if option.cost_per_passenger else option.cost_per_trip,
        "hours": option.paid_hours or option.vehicle_hours,
        "passengers_per_revenue_hour": option.passengers_per_revenue_hour,
    }
    measured |= {name: (value, chance * (value or 0)) for name, value in amounts.items()}
    return {name: (value, error) for name, (value, error) in measured.items() if value is not None}
