"""`ridepool.route`: from a list of bookings to its routes and its page."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ridepool.api.keywords import log_notes, with_keywords
from ridepool.api.run_tables import RunTables
from ridepool.base.errors import kept_if_unwritten
from ridepool.base.values import page_path
from ridepool.booked.accounts import answer_to
from ridepool.booked.answer import Routing
from ridepool.booked.question import (
    RoutingOptions,
    RoutingQuestion,
    opened_for_routing,
    routing_question,
)
from ridepool.booked.solving import solve
from ridepool.inputs.options import TownOptions
from ridepool.simulator.measuring.route_export import Measured

if TYPE_CHECKING:
    from pandas import DataFrame


@with_keywords(RoutingOptions.options, TownOptions.options)
def route(
    network: object,
    *,
    demand: "str | os.PathLike[str] | DataFrame | Sequence[Any] | None" = None,
    vehicles: "str | os.PathLike[str] | DataFrame | Sequence[Any] | None" = None,
    routes: str | os.PathLike[str] | bool | None = True,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **options: Any,
) -> Routing:
    """Find routes for a list of bookings that is known in full, day by day.

    They serve as many bookings as they can, with the fewest vehicles and then the least driving.
    With a price, they are the cheapest of those that serve the most. `network`, `demand` and the
    `vehicles` to choose from are as for `simulate`. `routes` is a CSV or GeoJSON file to write
    every visit to, or True for a DataFrame in the answer's `routes`. `report` is an HTML file to
    write, with a list for each driver. The options of the service, and of a town's files, are:
    """
    scenario = opened_for_routing(network, demand, options)
    question = routing_question(scenario, options | {"vehicles": vehicles})
    log_notes([question.scenario], network)
    return find_routes(question, routes, report, progress)


def find_routes(
    question: RoutingQuestion, routes: object, report: object, progress: bool
) -> Routing:
    tables, page = RunTables(routes=routes), None if report is None else page_path("report", report)
    with tables.opened(question.scenario, question.roster):
        solution, dates = solve(question, progress), [day.date for day in question.days]
        if routes is not None and routes is not False:
            more = {"date": np.array(dates, object)[solution.days]} if dates[0] else {}
            everything = Measured(range(len(question.requests)), sys.maxsize)
            tables.add_routes(0, solution.routes, everything, **more)
    routing = replace(answer_to(question, solution), **tables.frames())
    if page:
        from ridepool.figures.routes.page import write_page  # matplotlib is slow to import

        with kept_if_unwritten(routing):
            write_page(page, question, solution, routing)
    return routing
