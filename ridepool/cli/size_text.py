"""A sizing for the terminal."""

import textwrap

from ridepool.cli.output import aligned
from ridepool.model.scenario import WARNING
from ridepool.sizing import day_wording, wording
from ridepool.sizing.answer import Answer, Sizing
from ridepool.sizing.question import Question
from ridepool.sizing.targets import LABELS

LINE_WIDTH = 100


def as_text(question: Question, sizing: Sizing) -> str:
    if question.scenario.day:
        tables = [text for option in sizing.options for text in _day_tables(question, option)]
    else:
        tables = [_fleet_table(question, sizing)] * any(each.nearby for each in sizing.options)
    remarks = [text for option in sizing.options for text in _remarks(question, option)]
    texts = [textwrap.fill(text, LINE_WIDTH) for text in (sizing.summary, *remarks, *sizing.notes)]
    own = sizing.warnings[len(question.scenario.warnings) :]  # the others were shown as notes
    warnings = (textwrap.fill(WARNING + each, LINE_WIDTH) for each in own)
    return "\n\n".join([*warnings, texts[0], *tables, *texts[1:]])


def _fleet_table(question: Question, sizing: Sizing) -> str:
    measures = wording.shown_measures(question)
    rows = [["seats", "vehicles", *(LABELS[each] for each in measures), "runs", "targets", ""]]
    for option in sizing.options:
        estimate = option.predicted_fleet_size
        pointer = "<- answer" + (f" (scaling law: {estimate:,})" if estimate else "")
        rows += [
            [
                str(option.capacity or "unlimited"),
                f"{result.fleet_size:,}",
                *(wording.measured(question, result, measure) for measure in measures),
                str(result.runs),
                wording.VERDICTS[result.verdict],
                pointer if result.fleet_size == option.fleet_size else "",
            ]
            for result in option.nearby
        ]
    return aligned(rows)


def _day_tables(question: Question, option: Answer) -> list[str]:
    if option.outcome is None:
        return []
    seats = wording.size_of(question, option)
    tables = [
        f"With {seats}:\n" + aligned(day_wording.period_rows(question, option.outcome.periods))
    ]
    if option.shifts:
        tables.append(f"Shifts with {seats}:\n" + aligned(day_wording.shift_rows(option)))
    return tables


def _remarks(question: Question, option: Answer) -> list[str]:
    figures = "; ".join(
        f"{label.lower()} {value}" for label, value in wording.key_figures(question, option).items()
    )
    texts = filter(None, [figures and f"{figures}.", option.explanation])
    return [f"With {wording.size_of(question, option)}: {text}" for text in texts]
