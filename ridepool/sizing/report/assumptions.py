"""What an answer rests on, in words for a reader who did not ask the question."""

from ridepool.durations import format_duration
from ridepool.simulator.setting import Detour
from ridepool.sizing import wording
from ridepool.sizing.question import Question

LEFT_OUT = (
    "Congestion: travel times are fixed, and the fleet does not slow the traffic.",
    "Shifts, breaks, charging and spare vehicles: every vehicle is on duty all the time.",
    "Changes in demand: peaks, advance bookings, cancellations, and riders' reactions to service.",
    "Walking, transfers, fares and costs.",
)


def assumptions(question: Question) -> dict[str, str]:
    scenario, network = question.scenario, question.scenario.network
    mean_trip = format_duration(scenario.mean_trip, real=network.real)
    timing = "at their own times" if scenario.demand.replay else "steadily and at random"
    return {
        "Streets": (
            f"{network.name}: {network.node_count:,} nodes, {len(network.tails):,} directed "
            f"streets and {network.stop_count:,} stops."
        ),
        "Demand": (
            f"{scenario.demand.name}: {wording.rate_phrase(question)}, arriving {timing}. "
            f"The mean direct trip takes {mean_trip}{'' if network.real else ' time units'}."
        ),
        **_rules(question),
        "Efficiency": (
            "The direct travel time over the time from request to arrival, among served riders. "
            "It is 1 with no wait and no detour."
        ),
        "Driving": "The fleet's distance, empty runs included, over its riders' direct distance.",
        "Confidence": (
            "For each vehicle size, a fleet that misses a target is recommended at most "
            f"{wording.percent(1 - question.confidence)} of the time. That covers the randomness "
            f"of the simulation (seed {question.seed}), and not errors in these assumptions."
        ),
    }


def _rules(question: Question) -> dict[str, str]:
    rules = question.dispatcher
    if not isinstance(rules, Detour):
        return {
            "Dispatch": (
                "Each request gets the earliest arrival that delays nobody else, as in Zech et "
                "al. Nobody is rejected."
            ),
            "Vehicles": "Stops take no time. An idle vehicle stays where its last trip ended.",
        }

    def duration(time: float) -> str:
        return format_duration(time, real=question.scenario.network.real)

    stops = (
        f"A stop takes {duration(rules.stop_time)}." if rules.stop_time else "Stops take no time."
    )
    idling = "move to where they are missing" if rules.rebalance else "stay where they are"
    groups = [
        f"{share:.0%} of requests are for {wording.seats(size)}"
        for size, share in enumerate(rules.group_shares, start=1)
        if share
    ]
    return {
        "Dispatch": (
            "Each request joins the vehicle to which it adds the least driving. Nobody waits over "
            f"{duration(rules.max_wait)}, and everybody arrives within {rules.arrival_factor:g} "
            f"times the direct time plus {duration(rules.arrival_slack)} of asking. A request that "
            "fits nowhere is rejected."
        ),
        "Vehicles": f"{stops} Idle vehicles {idling}.",
        "Groups": f"{wording.listed(groups)}."
        if rules.group_shares[1:]
        else "Each request is for one seat.",
    }
