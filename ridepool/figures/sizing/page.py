"""One self-contained HTML page that presents a sizing."""

from collections.abc import Sequence

import numpy as np

from ridepool.base.durations import format_duration
from ridepool.figures.pages import render
from ridepool.figures.sizing import charts
from ridepool.figures.sizing.assumptions import assumptions, left_out
from ridepool.figures.sizing.day_chart import day_chart
from ridepool.figures.sizing.maps import service_map
from ridepool.figures.theme import PAGE, data_uri, inline_svg, theme
from ridepool.sizing import day_wording, wording
from ridepool.sizing.answer import Sizing
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey
from ridepool.sizing.targets import LABELS, format_measure


def report_page(question: Question, sizing: Sizing, surveys: Sequence[Survey]) -> str:
    with_riders = [survey for survey in surveys if not np.isnan(survey.waits).all()]
    # The map shows the leanest answer, or failing that, why there is none.
    mapped = min(
        with_riders,
        key=lambda survey: (survey.option.fleet_size is None, survey.fleet_size),
        default=None,
    )
    pictures = {}
    with theme():
        if planned := [option for option in sizing.options if option.schedule]:
            pictures["day"] = inline_svg(day_chart(question, planned, PAGE))
            pictures["narrow_day"] = data_uri(day_chart(question, planned, PAGE / 2))
        elif any(option.fleet_size for option in sizing.options):
            pictures["fleet"] = inline_svg(charts.fleet_by_capacity(question, sizing.options))
        if mapped is not None:
            pictures["service"] = inline_svg(charts.service_by_fleet(question, surveys))
            pictures["waits"] = inline_svg(charts.wait_distribution(question, with_riders))
            pictures["map"] = data_uri(service_map(question, mapped))

    return render(
        "sizing/day.html" if question.scenario.day else "sizing/page.html",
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
