"""What an option costs, and what it carries."""

from dataclasses import replace

from ridepool.base.clock import DAY, HOUR
from ridepool.model.revenue import AGENCY_FIGURES, ratio
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.sizing.answer import Answer
from ridepool.sizing.question import Question
from ridepool.sizing.trials import Checks

DISTANCE_RUNS = range(4)


def with_figures(question: Question, option: Answer, checks: Checks | None = None) -> Answer:
    if (outcome := option.outcome) is None or outcome.served_share is None:
        return option
    figures = {
        name: getattr(outcome, name) for name in (*AGENCY_FIGURES, "mean_walk", "mean_journey")
    }
    figures["list_served_share"] = question.scenario.locality.share_of_list(outcome.served_share)
    if not question.has_prices:
        return replace(option, **figures)
    if checks and option.fleet_size and not (outcome.periods or question.given):
        # The search's runs may be stored from before distances were.
        outcome = combine(checks.evaluator(option.capacity)(option.fleet_size, DISTANCE_RUNS))
    cost = _cost(question, option, outcome)
    requests = question.daily_requests or question.rate * DAY / HOUR
    served = requests * (outcome.served_share or 0) / (1 - question.scenario.locality.beyond_walk)
    figures["cost_per_passenger"] = ratio(cost, outcome.passengers)
    return replace(option, **figures, cost_per_day=cost, cost_per_trip=ratio(cost, served))


def _cost(question: Question, option: Answer, outcome: Outcome) -> float:
    if outcome.cost_per_day is not None:  # with prices by kind
        return outcome.cost_per_day
    per_hour, per_km = (
        dict(prices or ()).get(option.capacity, 0)
        for prices in (question.cost_per_hour, question.cost_per_km)
    )
    hours = (option.paid_hours or outcome.vehicle_hours or 0) + (outcome.overtime_hours or 0)
    return per_hour * hours + per_km * (outcome.vehicle_km or 0)


def cheapest(options: tuple[Answer, ...]) -> Answer | None:
    with_costs = [
        option for option in options if option.cost_per_day is not None and option.fleet_size
    ]
    return min(with_costs, key=lambda option: option.cost_per_day or 0, default=None)
