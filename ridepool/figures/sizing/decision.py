"""The few sentences with which a page on a fleet opens."""

from ridepool.base.errors import counted
from ridepool.figures.board import about_money, minutes, percent, rounded
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, Sizing
from ridepool.sizing.costs import cheapest
from ridepool.sizing.question import Question


def leading(sizing: Sizing) -> Answer | None:
    """The cheapest, or else the leanest."""
    found = (option for option in sizing.options if option.fleet_size and option.outcome)
    return cheapest(sizing.options) or min(
        found, key=lambda at: at.paid_hours or at.vehicle_hours or at.fleet_size or 0, default=None
    )


def decision(question: Question, sizing: Sizing) -> str:
    """Empty where the exact summary says it as plainly."""
    option, network = leading(sizing), question.scenario.network
    if not (network.real and option and (outcome := option.outcome) and outcome.served_share):
        return ""
    fleet = f"{counted(option.fleet_size or 0, 'vehicle')} with {wording.size_of(question, option)}"
    if hours := option.paid_hours or option.vehicle_hours:
        fleet += f", for {rounded(hours)} hours a day in all"
    sentences = [
        f"This is a fleet of {fleet}." if question.given else f"The service needs {fleet}."
    ]
    demand = f"about {rounded(question.rate)} requests an hour"
    if question.daily_requests:
        demand = f"about {rounded(question.daily_requests)} requests" + " a day" * bool(hours)
    wait = (
        "" if outcome.mean_wait is None else f", with a mean wait of {minutes(outcome.mean_wait)}"
    )
    sentences.append(f"It serves {percent(outcome.served_share)} of {demand}{wait}.")
    if (of_list := option.list_served_share or 0) < outcome.served_share - 0.005:
        sentences.append(
            f"That is {percent(of_list)} of all trips asked for, as it leaves some out."
        )
    if option.mean_walk and option.mean_journey:
        walk, journey = minutes(option.mean_walk), minutes(option.mean_journey)
        sentences.append(f"With {walk} on foot, a journey takes {journey} from door to door.")
    if option.cost_per_day is not None:
        total = about_money(question, option.cost_per_day * question.priced_share)
        each = about_money(question, option.cost_per_passenger or option.cost_per_trip or 0)
        unit = "passenger" if option.cost_per_passenger else "trip"
        sentences.append(
            f"It costs about {total} {wording.span_of_costs(question)}, or {each} a {unit}."
        )
    if sizing.options[1:]:
        best = "costs the least" if sizing.cheapest_capacity else "takes the least"
        sentences.append(
            f"Of the {len(sizing.options)} vehicle sizes that were tried, this {best}."
        )
    return " ".join(sentences)
