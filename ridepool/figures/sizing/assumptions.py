"""What an answer rests on, in words for a reader who did not ask the question."""

from ridepool.base.durations import format_duration
from ridepool.figures.vehicles import described
from ridepool.model.locality import WALKING_SPEED
from ridepool.sizing import wording
from ridepool.sizing.question import Question

BY_LENGTH = {
    "Served by length": (
        "The served share, with each request weighted by its direct time. It is the lower of the "
        "two if long trips are rejected more often than short ones."
    )
}
WALKING = {"Walking": f"Riders walk along the streets, at {WALKING_SPEED * 3.6:g} km/h."}
OF_A_DAY = {
    "Duty": (
        "A vehicle comes on duty at a stop where trips start. When it goes off duty, it takes no "
        "more requests and delivers its riders, which is overtime."
    ),
    "Periods": (
        "A period is judged by all its requests on many days together. So one with a handful of "
        "requests may miss a target on single days."
    ),
}
OF_A_ROSTER = {
    "Duty": (
        "A vehicle does all its work within its shift, and with a depot it starts and ends there. "
        "It takes its break empty, wherever it is. The targets also hold for any riders in "
        "wheelchairs, over the whole day."
    )
}


def left_out(question: Question) -> list[str]:
    scenario, dispatcher = question.scenario, question.dispatcher
    times = "follow only the time of day" if scenario.traffic.size else "are fixed"
    duty = "Shifts, breaks, charging and spare vehicles: every vehicle is on duty all the time."
    has_depot = question.kinds_with(question.capacities[-1]).has("depot")
    has_breaks, depot = (
        question.break_after
        or question.break_length
        or (question.given and question.given.roster.has("pause")),
        ", and the drives to and from a depot" * (not has_depot),
    )
    notice = "advance bookings, " * (not dispatcher.plans_days)
    return [
        f"Congestion: travel times {times}, and the fleet does not slow the traffic.",
        f"{'Charging' if has_breaks else 'Breaks, charging'}, spare vehicles{depot}."
        if scenario.day
        else duty,
        f"Changes in demand: {'peaks, ' * scenario.demand.is_steady}{notice}"
        "cancellations, and riders' reactions to service.",
        f"Transfers{' and fares' if question.has_prices else ', fares and costs'}.",
    ]


def _of_prices(question: Question) -> dict[str, str]:
    if question.has_prices_by_kind:
        return {"Prices": "Those of each kind of vehicle. The hours paid are those of the shifts."}
    per_hour, per_km = dict(question.cost_per_hour or ()), dict(question.cost_per_km or ())
    sizes = (
        f"With {wording.seats(seats)}, "
        + question.prices_in_words(per_hour.get(seats), per_km.get(seats))
        for seats in question.capacities
    )
    hours = "those of the shifts" if question.shift_rules else "those on duty"
    paid = f"The hours paid are {hours}{', and the overtime' * bool(question.scenario.day)}."
    return {"Prices": ". ".join([*sizes, paid])} if question.has_prices else {}


def assumptions(question: Question) -> dict[str, str]:
    scenario, network = question.scenario, question.scenario.network
    mean_trip = format_duration(scenario.mean_trip, real=network.real)
    rate, missing = wording.rate_phrase(question), "fleet that misses a target"
    if scenario.day:
        rate, missing = f"{rate} on average", "schedule that misses a target in any period"
    confidence = (
        f"For each vehicle size, a {missing} is recommended at most "
        f"{wording.percent(1 - question.confidence)} of the time. That covers the randomness "
        f"of the simulation (seed {question.seed}), and not errors in these assumptions."
    )
    return {
        "Streets": (
            f"{network.name}: {network.node_count:,} nodes, {len(network.tails):,} directed "
            f"streets and {network.stop_count:,} stops."
        ),
        "Demand": (
            f"{scenario.demand.name}: {rate}, arriving "
            f"{scenario.demand.timing}. The mean direct trip takes "
            f"{mean_trip}{'' if network.real else ' time units'}."
        ),
        **(own := question.dispatcher.description(scenario)),
        **(OF_A_DAY | own if scenario.day else {}),
        **(OF_A_ROSTER if question.makes_roster else {}),
        **(
            {"Mix": described(question.kinds_with(question.capacities[-1]), question)}
            if question.kinds or (question.given and question.given.duties)
            else {}
        ),
        **_of_prices(question),
        "Efficiency": (
            "The direct travel time over the time from request to arrival, among served riders. "
            "It is 1 with no wait and no detour."
        ),
        **(BY_LENGTH if question.dispatcher.can_reject else {}),
        "Driving": "The fleet's distance, empty runs included, over its riders' direct distance.",
        **(WALKING if scenario.locality.walks else {}),
        **({} if question.given else {"Confidence": confidence}),
    }
