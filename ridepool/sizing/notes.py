"""What a reader must know before relying on the numbers of an answer."""

from collections.abc import Iterator, Sequence

from ridepool.base.errors import counted, named
from ridepool.sizing.answer import SizingOption
from ridepool.sizing.checking import stricter_and_smaller
from ridepool.sizing.question import Question
from ridepool.sizing.trials import Checks
from ridepool.sizing.wording import percent, seats

NEAR_A_JAM = 0.2  # the idle share below which a fleet that can jam may do so


def notes_on(checks: Checks, options: Sequence[SizingOption]) -> tuple[str, ...]:
    question, dispatcher = checks.question, checks.question.dispatcher
    found = [dispatcher.hint(question.scenario)]
    if dispatcher.can_reject and question.served_share is None:
        found.append(
            f"A served share of {percent(question.targets[0].limit)} was added to the targets, "
            "because waits and efficiency count only the riders who are served."
        )
    found.append(question.scenario.demand.caveat or dispatcher.caveat())
    for option in options:
        found += [f"With {seats(option.capacity)}, {note}" for note in _on_option(checks, option)]
    return tuple(filter(None, found))


def _on_option(checks: Checks, option: SizingOption) -> Iterator[str]:
    question, outcome = checks.question, option.outcome
    if outcome is None or option.fewest_possible is None:
        return
    if outcome.status == "unsettled":
        yield (
            "some runs had not settled: the fleet is near overload, and its service may be worse "
            "than measured."
        )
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


def _only_the_added_target_binds(question: Question, option: SizingOption) -> bool:
    added, *given = question.targets
    if question.served_share is not None or not question.dispatcher.can_reject or not given:
        return False
    smaller = option.nearby[0].outcome
    return added.margin(smaller) < 0 and all(target.margin(smaller) >= 0 for target in given)
