"""What an answer rests on, in words for a reader who did not ask the question."""

from ridepool.base.durations import format_duration
from ridepool.sizing import wording
from ridepool.sizing.question import Question

LEFT_OUT = (
    "Congestion: travel times are fixed, and the fleet does not slow the traffic.",
    "Shifts, breaks, charging and spare vehicles: every vehicle is on duty all the time.",
    "Changes in demand: peaks, advance bookings, cancellations, and riders' reactions to service.",
    "Walking, transfers, fares and costs.",
)
BY_LENGTH = {
    "Served by length": (
        "The served share, with each request weighted by its direct time. It is the lower of the "
        "two if long trips are rejected more often than short ones."
    )
}


def assumptions(question: Question) -> dict[str, str]:
    scenario, network = question.scenario, question.scenario.network
    mean_trip = format_duration(scenario.mean_trip, real=network.real)
    return {
        "Streets": (
            f"{network.name}: {network.node_count:,} nodes, {len(network.tails):,} directed "
            f"streets and {network.stop_count:,} stops."
        ),
        "Demand": (
            f"{scenario.demand.name}: {wording.rate_phrase(question)}, arriving "
            f"{scenario.demand.timing}. The mean direct trip takes "
            f"{mean_trip}{'' if network.real else ' time units'}."
        ),
        **question.dispatcher.description(scenario),
        "Efficiency": (
            "The direct travel time over the time from request to arrival, among served riders. "
            "It is 1 with no wait and no detour."
        ),
        **(BY_LENGTH if question.dispatcher.can_reject else {}),
        "Driving": "The fleet's distance, empty runs included, over its riders' direct distance.",
        "Confidence": (
            "For each vehicle size, a fleet that misses a target is recommended at most "
            f"{wording.percent(1 - question.confidence)} of the time. That covers the randomness "
            f"of the simulation (seed {question.seed}), and not errors in these assumptions."
        ),
    }
