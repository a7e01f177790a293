"""What a reader must know before relying on the numbers of an answer."""

from collections.abc import Iterator, Sequence

from ridepool.base.clock import DAY, HOUR, clock_text
from ridepool.base.errors import counted, named
from ridepool.model.flows import ReplayedFlows
from ridepool.model.network import TICKS_PER_SECOND
from ridepool.simulator.measuring.periods import PeriodTally
from ridepool.simulator.run import run
from ridepool.simulator.trips import Trips
from ridepool.sizing.answer import Answer
from ridepool.sizing.checking import stricter_and_smaller
from ridepool.sizing.question import Question
from ridepool.sizing.targets import LABELS, format_measure
from ridepool.sizing.trials import Checks
from ridepool.sizing.wording import percent, seats

NEAR_A_JAM = 0.2  # the idle share below which a fleet that can jam may do so
HOURLY_RUNS = range(4)


def notes_on(checks: Checks, options: Sequence[Answer]) -> tuple[str, ...]:
    question, dispatcher = checks.question, checks.question.dispatcher
    found = [dispatcher.hint(question.scenario)]
    if dispatcher.can_reject and question.served_share is None and not question.given:
        found.append(
            f"A served share of {percent(question.targets[0].limit)} was added to the targets, "
            "because waits and efficiency count only the riders who are served."
        )
    found.append(question.scenario.demand.caveat or dispatcher.caveat())
    if question.has_prices and question.scenario.demand.is_steady and question.priced_share == 1:
        found.append("The cost of a day is that of 24 hours at this rate.")
    for option in options:
        found += [f"With {seats(option.capacity)}, {note}" for note in _on_option(checks, option)]
    return tuple(filter(None, found))


def _on_option(checks: Checks, option: Answer) -> Iterator[str]:
    question, outcome = checks.question, option.outcome
    if option.unproven:
        yield option.unproven
    if outcome is None or option.fewest_possible is None:
        return
    if outcome.status == "unsettled":
        yield (
            "some runs had not settled: the fleet is near overload, and its service may be worse "
            "than measured."
        )
    if isinstance(question.scenario.demand, ReplayedFlows) and question.scenario.network.real:
        yield from _on_the_worst_hour(question, option)
    balanced = named("dispatcher", "balanced")
    may_jam = question.dispatcher.can_jam and question.scenario.demand.is_steady
    if may_jam and (outcome.idle_share or 0) < NEAR_A_JAM:
        yield (
            f"the {percent(question.confidence)} confidence is unproven. A fleet this busy can "
            "fall into a jam, and rare jams can slip past the test. It did hold in runs ten times "
            f"as long that start from overload. {balanced} avoids jams."
        )
    if stricter := stricter_and_smaller(checks, option.capacity, option.fewest_possible):
        yield (
            "the longest wait decides this answer, rather than the targets, because the dispatcher "
            f"uses up the wait that it is allowed. With {stricter[1]}, about "
            f"{counted(stricter[0], 'vehicle')} would do. {balanced} needs no such tuning."
        )
    elif _only_the_added_target_binds(question, option):
        yield (
            "the longest wait and the latest arrival decide this answer, rather than your targets: "
            "a smaller fleet would meet those, but reject too many requests."
        )


def _on_the_worst_hour(question: Question, option: Answer) -> Iterator[str]:
    """A replay's targets hold on average, which can hide a peak."""
    scenario, tally = question.scenario, PeriodTally(question.scenario.network, DAY // HOUR)
    assert isinstance(scenario.demand, ReplayedFlows) and option.fleet_size
    opens = round(scenario.demand.opens)

    def count(trips: Trips) -> None:
        tally.add(trips, (opens + trips.requests.times // TICKS_PER_SECOND) % DAY // HOUR)

    for replication in HOURLY_RUNS:
        run(
            scenario, question.setting(option.capacity, option.fleet_size), replication, None, count
        )
    # By the riders concerned, or an hour with two requests could be the worst.
    shortfalls = [
        (target.margin(hour) / target.limit * hour.requests, start * HOUR, target.measure, value)
        for start, hour in enumerate(tally.service(len(HOURLY_RUNS)))
        for target in question.targets
        if (value := getattr(hour, target.measure)) is not None and target.margin(hour) < 0
    ]
    if shortfalls:
        _, start, measure, value = min(shortfalls)
        reached = f"the {LABELS[measure]} is {format_measure(measure, value, real=True)}"
        yield (
            "the targets hold only for the list as a whole. In its worst hour, from "
            f"{clock_text(start)}, {reached}. {named('period', '1h')} plans for every hour."
        )


def _only_the_added_target_binds(question: Question, option: Answer) -> bool:
    added, *given = question.targets
    if question.served_share is not None or not question.dispatcher.can_reject or not given:
        return False
    smaller = option.nearby[0].outcome
    return added.margin(smaller) < 0 and all(target.margin(smaller) >= 0 for target in given)
