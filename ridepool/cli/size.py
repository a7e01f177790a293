"""`ridepool size`"""

import argparse

from ridepool.base.errors import NotWritten, counted, kept_if_unwritten
from ridepool.cli.declared_options import add_dispatcher_arguments, add_flags, dispatcher_from
from ridepool.cli.output import add_json_argument, add_report_arguments, file_stem, print_json
from ridepool.cli.scenario_options import add_scenario_arguments, scenario_from, with_notes_shown
from ridepool.cli.study_options import add_database_argument
from ridepool.inputs.vehicles import read_vehicles
from ridepool.sizing.asking import checked_question
from ridepool.sizing.question import SizingOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "example:\n"
        "  ridepool size --network torus_25 --rate 48.8 --capacity 1,2,8 --efficiency 0.75"
    )
    add_scenario_arguments(parser)
    parser.add_argument("--capacity", metavar="N[,N...]", help="seats, or unlimited")
    parser.add_argument("--vehicles", metavar="FILE", help="or a table of kinds, whose mix is kept")
    parser.add_argument("--cores", metavar="N", help="(default: all)")
    add_flags(parser.add_argument_group("demand, targets and search"), SizingOptions.options())
    add_dispatcher_arguments(parser)
    add_database_argument(parser)
    folder = "sizings/ beside the database"
    add_report_arguments(parser, folder, "skip the HTML report and its extra runs")
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    table = arguments.vehicles and read_vehicles(arguments.vehicles, "vehicles", vars(arguments))
    scenario = scenario_from(arguments)
    asked = {name: getattr(arguments, name) for name in SizingOptions.options()}
    dispatcher = dispatcher_from(arguments, scenario)
    capacities = () if arguments.capacity is None else arguments.capacity.split(",")
    question = checked_question(scenario, capacities, dispatcher, table or None, **asked)
    with_notes_shown(question.scenario)
    name = f"{file_stem(scenario.network.name, question.digest)}.html"
    place = arguments.report or arguments.database.parent / "sizings" / name
    report = None if arguments.no_report else place

    from ridepool.api.sizing import answer_question, write_schedules
    from ridepool.cli.size_text import as_text

    failure, schedules = None, {}
    try:
        sizing = answer_question(question, arguments.database, report, arguments.cores, True)
        with kept_if_unwritten(sizing):
            schedules = write_schedules(place, sizing)  # even without the report
    except NotWritten as error:
        failure, sizing, report = error, error.answer, None
    if arguments.json:
        answer = sizing.to_dict()
        for option in answer["options"]:
            path = schedules.get(option["capacity"])
            option["schedule_file"] = path and str(path)
            option["roster_file"] = option["schedule_file"] if option["roster"] else None
        print_json({**answer, "report": report and str(report)})
    else:
        print(as_text(question, sizing))
        checks = f" {sizing.checks_simulated} more checked the answer." * bool(
            sizing.checks_simulated
        )
        simulated = counted(sizing.runs_simulated, "run")
        print(f"\n{simulated} simulated, {sizing.runs_reused:,} reused.{checks}")
        for path in schedules.values():
            print(f"{'Roster' if question.makes_roster else 'Schedule'}: {path}")
        if report is not None:
            print(f"Report: {report}")
    if failure:
        raise failure
