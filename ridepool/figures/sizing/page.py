"""One self-contained HTML page that presents a sizing."""

from collections.abc import Sequence

import numpy as np

from ridepool.base.durations import format_duration
from ridepool.figures.board import observed_rows, place_rows, without_flags
from ridepool.figures.pages import render
from ridepool.figures.place_map import place_map
from ridepool.figures.replay import Replay, replay_of
from ridepool.figures.sizing import charts
from ridepool.figures.sizing.assumptions import assumptions, left_out
from ridepool.figures.sizing.day_chart import day_chart
from ridepool.figures.sizing.decision import decision, leading
from ridepool.figures.theme import PAGE, data_uri, inline_svg, theme
from ridepool.figures.vehicles import colour_of, names_of
from ridepool.model.routes import Routes
from ridepool.simulator.measuring.route_export import MAX_ROUTED_REQUESTS, Measured
from ridepool.simulator.run import run
from ridepool.sizing import day_wording, wording
from ridepool.sizing.answer import Sizing
from ridepool.sizing.designs import label_of
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey
from ridepool.sizing.targets import LABELS, format_measure

ON_CARDS = ("Cost", "Door to door")  # how the labels of those figures begin


def report_page(
    question: Question, sizing: Sizing, surveys: Sequence[Survey], name: str | None
) -> str:
    scenario, best = question.scenario, leading(sizing)
    with_riders = [survey for survey in surveys if not np.isnan(survey.sample.waits).all()]
    # The map shows the leading answer, or failing that, why there is none.
    with_places = (survey for survey in surveys if survey.option.places)
    mapped = min(
        with_places, key=lambda at: at.option.capacity != (best and best.capacity), default=None
    )
    pictures = {}
    with theme():
        if planned := [option for option in sizing.options if option.schedule]:
            pictures["day"] = inline_svg(day_chart(question, planned, PAGE))
            pictures["narrow_day"] = data_uri(day_chart(question, planned, PAGE / 2))
        elif best and not question.given:
            pictures["fleet"] = inline_svg(charts.fleet_by_capacity(question, sizing.options))
        if with_riders and not scenario.day:
            pictures["waits"] = inline_svg(charts.wait_distribution(question, with_riders))
        if with_riders and any(survey.curve for survey in surveys):
            pictures["service"] = inline_svg(charts.service_by_fleet(question, surveys))
        if mapped is not None:
            pictures["map"] = data_uri(place_map(scenario, mapped.option.places, question.miles))

    missed = [at.explanation for at in sizing.options if at.schedule and not at.fleet_size]
    explanations = [option.explanation or "" for option in sizing.options]
    outcome = best and best.outcome
    return render(
        "sizing/day.html" if question.scenario.day else "sizing/page.html",
        {"colour": colour_of},
        name=name and label_of(name),
        warnings=[*sizing.warnings, *missed],
        on_cards=ON_CARDS,
        decision=decision(question, sizing),
        figures=_figures(question, sizing),
        observed=outcome and observed_rows(scenario, outcome.mean_wait, outcome.mean_ride),
        places=mapped and place_rows(scenario, mapped.option.places),
        replay=_replay(question),
        notes=[
            *(at for at in sizing.notes if not at.startswith("With ") or at != without_flags(at)),
            *(at for at in explanations if at != without_flags(at)),
        ],
        question=question,
        network=question.scenario.network,
        sizing=sizing,
        pictures=pictures,
        mapped=mapped,
        measures=wording.shown_measures(question),
        assumptions=assumptions(question),
        left_out=left_out(question),
        labels=LABELS,
        wording=wording,
        day_wording=day_wording,
        format_measure=format_measure,
        format_duration=format_duration,
        colour_of=charts.colour_of,
    )


def _figures(question: Question, sizing: Sizing) -> list[list[str]]:
    """A header, and a row for each figure that an option has."""
    columns = {}
    for option in sizing.options:
        if option.outcome is not None:
            own, driving = wording.key_figures(question, option), option.outcome.distance_ratio
            own |= {} if driving is None else {"Driving vs. alone": f"{driving:.0%}"}
            columns[wording.size_of(question, option)] = own
    labels = dict.fromkeys(label for own in columns.values() for label in own)
    rows = (
        [at, *(own.get(at, "–") for own in columns.values())]
        for at in labels
        if not at.startswith(ON_CARDS)
    )
    return [["", *columns], *rows]


def _replay(question: Question) -> Replay | None:
    """Of a given fleet's first run."""
    scenario, setting, found = question.scenario, question.given, list[Replay | None]()
    if setting is None or "routes" not in setting.dispatcher.supports:
        return None
    if setting.course(scenario).requests > MAX_ROUTED_REQUESTS:
        return None

    def keep(routes: Routes, measured: Measured) -> None:
        found.append(replay_of(scenario, routes, measured.requests, names_of(setting.roster)))

    run(scenario, setting, on_routes=keep)
    return found[0] if found else None
