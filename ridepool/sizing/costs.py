"""What an option costs."""

from dataclasses import replace

from ridepool.base.clock import DAY, HOUR
from ridepool.simulator.measuring.outcome import combine
from ridepool.sizing.answer import Answer
from ridepool.sizing.trials import Checks

DISTANCE_RUNS = range(4)


def priced(checks: Checks, option: Answer) -> Answer:
    question, outcome = checks.question, option.outcome
    if not question.has_prices or outcome is None:
        return option
    if (
        option.fleet_size and not outcome.periods
    ):  # the search's runs may be stored from before distances were
        outcome = combine(checks.evaluator(option.capacity)(option.fleet_size, DISTANCE_RUNS))
    per_hour, per_km = (
        dict(prices or ()).get(option.capacity, 0)
        for prices in (question.cost_per_hour, question.cost_per_km)
    )
    hours = (option.paid_hours or outcome.vehicle_hours or 0) + (outcome.overtime_hours or 0)
    cost = per_hour * hours + per_km * (outcome.vehicle_km or 0)
    cost = cost if outcome.cost_per_day is None else outcome.cost_per_day  # with prices by kind
    requests = question.daily_requests or question.rate * DAY / HOUR
    served = requests * (outcome.served_share or 0)
    return replace(option, cost_per_day=cost, cost_per_trip=cost / served if served else None)


def cheapest(options: tuple[Answer, ...]) -> Answer | None:
    with_costs = [
        option for option in options if option.cost_per_day is not None and option.fleet_size
    ]
    return min(with_costs, key=lambda option: option.cost_per_day or 0, default=None)
