"""From the answers for each capacity to the answer to the question."""

from collections.abc import Sequence
from dataclasses import replace

from ridepool.analysis.places import on_places_left_out
from ridepool.model.revenue import ratio
from ridepool.sizing import wording
from ridepool.sizing.answer import Answer, Sizing
from ridepool.sizing.costs import cheapest
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey, surveyed


def summed_up(
    question: Question, answers: Sequence[Answer], notes: tuple[str, ...], for_a_report: bool
) -> tuple[Sizing, list[Survey]]:
    """The counts of runs are left at 0. A town is surveyed in any case, for its warnings."""
    is_town = question.scenario.network.real
    found = [surveyed(question, each) if for_a_report or is_town else None for each in answers]
    options = tuple(
        replace(each, cost_per_passenger=ratio(each.cost_per_day, each.passengers))
        for each in (
            survey.option if survey else old for old, survey in zip(answers, found, strict=True)
        )
    )
    warnings = question.scenario.warnings
    for option in options:
        if (
            is_town
            and option.outcome
            and (text := on_places_left_out(option.places, question.limits))
        ):
            size = f"With {wording.size_of(question, option)}: " * bool(options[1:])
            warnings.append(size + text)
    summary, best = wording.summary(question, options), cheapest(options)
    sizing = Sizing(
        summary=f"{summary} {wording.cheapest_choice(question, best, options)}"
        if best
        else summary,
        rate=question.rate,
        targets=question.limits,
        confidence=question.confidence,
        options=options,
        notes=notes,
        runs_simulated=0,
        runs_reused=0,
        warnings=tuple(warnings),
        cheapest_capacity=(best.capacity or "unlimited") if best else None,
    )
    return sizing, list(filter(None, found))
