"""`ridepool size`"""

import argparse
import re
import textwrap
from pathlib import Path

from ridepool.cli.declared_options import add_dispatcher_arguments, add_flags, dispatcher_from
from ridepool.cli.output import add_json_argument, print_json
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from
from ridepool.cli.study_options import add_database_argument
from ridepool.sizing.answer import Sizing
from ridepool.sizing.question import Question, SizingOptions, checked_question
from ridepool.sizing.targets import LABELS

LINE_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "example:\n"
        "  ridepool size --network torus_25 --rate 48.8 --capacity 1,2,8 --efficiency 0.75"
    )
    add_scenario_arguments(parser)
    parser.add_argument("--capacity", required=True, metavar="N[,N...]", help="seats, or unlimited")
    parser.add_argument("--cores", metavar="N", help="(default: all)")
    add_flags(parser.add_argument_group("demand, targets and search"), SizingOptions.options())
    add_dispatcher_arguments(parser)
    add_database_argument(parser)
    page = parser.add_mutually_exclusive_group().add_argument
    page("--report", type=Path, metavar="FILE", help="(default: in sizings/ beside the database)")
    page("--no-report", action="store_true", help="skip the HTML report and its extra runs")
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    scenario = scenario_from(arguments)
    asked = {name: getattr(arguments, name) for name in SizingOptions.options()}
    dispatcher = dispatcher_from(arguments, scenario)
    question = checked_question(scenario, arguments.capacity.split(","), dispatcher, **asked)
    report = arguments.report or arguments.database.parent / "sizings" / _report_name(question)
    if arguments.no_report:
        report = None

    from ridepool.api.sizing import answer_question

    sizing = answer_question(question, arguments.database, report, arguments.cores, progress=True)
    if arguments.json:
        print_json({**sizing.to_dict(), "report": report and str(report)})
        return
    print(_as_text(question, sizing))
    checks = f" {sizing.checks_simulated} more checked the answer." * bool(sizing.checks_simulated)
    print(f"\n{sizing.runs_simulated:,} runs simulated, {sizing.runs_reused:,} reused.{checks}")
    if report is not None:
        print(f"Report: {report}")


def _report_name(question: Question) -> str:
    """Each question has its own, so that asking another overwrites nothing."""
    network = re.sub(r"\W+", "-", question.scenario.network.name).strip("-")[:40]
    return f"{network}-{question.digest[:8]}.html"


def _as_text(question: Question, sizing: Sizing) -> str:
    from ridepool.sizing import wording

    measures = wording.shown_measures(question)
    rows = [
        ["seats", "vehicles", *(LABELS[measure] for measure in measures), "runs", "targets", ""]
    ]
    remarks = []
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
        by_length = option.outcome and option.outcome.served_length_share
        if by_length and question.dispatcher.can_reject:
            seats = wording.seats(option.capacity)
            remarks.append(f"With {seats}, the served share by length of trip is {by_length:.1%}.")
        if option.explanation:
            remarks.append(f"With {wording.seats(option.capacity)}: {option.explanation}")
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    texts = [textwrap.fill(text, LINE_WIDTH) for text in (sizing.summary, *remarks, *sizing.notes)]
    if rows[1:]:
        texts.insert(1, "\n".join(table))
    return "\n\n".join(texts)
