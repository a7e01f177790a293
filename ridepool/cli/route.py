"""`ridepool route`"""

import argparse
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ridepool.base.errors import NotWritten
from ridepool.base.html_tables import readable
from ridepool.base.money import ShownUnits
from ridepool.booked.answer import Routing
from ridepool.booked.question import RoutingOptions, opened_for_routing, routing_question
from ridepool.cli.declared_options import add_flags, note_bare_times
from ridepool.cli.output import (
    add_json_argument,
    add_report_arguments,
    aligned,
    file_stem,
    print_json,
)
from ridepool.cli.scenario_options import add_scenario_arguments, with_notes_shown
from ridepool.model.revenue import agency_wording

FOLDER = Path("results", "routes")
MOST_LISTED = 20  # of the vehicles, and of the bookings that are left out


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "example:\n"
        "  ridepool route --network town.osm.pbf --demand tomorrow.xlsx --capacity 8 "
        "--depot 24.94,60.17"
    )
    times = "A TIME is 90s, 5min or 1h30min."
    service = parser.add_argument_group("the service", times)
    service.add_argument(
        "--vehicles", metavar="FILE", help="a table of the vehicles to choose from"
    )
    add_flags(service, RoutingOptions.options())
    parser.add_argument(
        "--routes",
        type=Path,
        metavar="FILE",
        help="every vehicle's visits, as CSV or .geojson (default: a CSV file beside the report)",
    )
    add_report_arguments(parser, FOLDER.as_posix(), "skip the HTML report")
    add_json_argument(parser)
    add_scenario_arguments(parser, "a list of bookings; repeat it to read several files as one")


def execute(arguments: argparse.Namespace) -> None:
    given = vars(arguments)
    scenario = opened_for_routing(arguments.network, arguments.demand, given)
    question = routing_question(scenario, given)
    with_notes_shown(question.scenario)
    note_bare_times(question.options, given, scenario)
    place = arguments.report or FOLDER / f"{file_stem(scenario.demand.name, question.digest)}.html"
    files = {"routes": arguments.routes or place.with_name(f"{place.stem}-routes.csv")}
    files["report"] = None if arguments.no_report else place

    from ridepool.api.routing import find_routes

    failure = None
    try:
        routing = find_routes(question, **files, progress=True)
    except NotWritten as error:
        failure, routing, files["report"] = error, error.answer, None
    for warning in routing.warnings[len(question.scenario.warnings) :]:
        print(f"note: Warning: {warning}", file=sys.stderr)
    if arguments.json:
        print_json(routing.to_dict() | {name: path and str(path) for name, path in files.items()})
    else:
        written = (f"{name.capitalize()}: {path}" for name, path in files.items() if path)
        print(*_paragraphs(routing, question.options), "\n".join(written), sep="\n\n")
    if failure:
        raise failure


def _paragraphs(routing: Routing, units: ShownUnits) -> list[str]:
    parts = [routing.summary]
    if routing.days[1:]:
        parts.append(_table(routing.days))
    elif 0 < len(routing.vehicles) <= MOST_LISTED:
        parts.append(_table([each._replace(date=None) for each in routing.vehicles]))
    if routing.passengers:
        figures = agency_wording(routing, units).items()
        parts.append(textwrap.fill("; ".join(f"{label} {at}" for label, at in figures) + ".", 100))
    if routing.unserved:
        rows = (
            [f"  {each.booking_id}", each.date or "", each.time or "", each.reason]
            for each in routing.unserved[:MOST_LISTED]
        )
        more = len(routing.unserved) - MOST_LISTED
        rest = f"\n  The report and --json name {more:,} more." * (more > 0)
        parts.append(f"Left out:\n{aligned(list(rows))}{rest}")
    return parts


def _table(rows: Sequence[Any]) -> str:
    shown = [name for name, value in rows[0]._asdict().items() if value is not None]
    if all(row.paid_hours == row.vehicle_hours for row in rows):
        shown.remove("paid_hours")
    return aligned([shown, *([readable(getattr(row, name)) for name in shown] for row in rows)])
