"""One self-contained HTML page with a timeline, a map and a list for each driver."""

from pathlib import Path

import numpy as np

from ridepool.base.clock import clock_text
from ridepool.base.errors import counted
from ridepool.base.whole_files import write_whole
from ridepool.booked.accounts import route_totals
from ridepool.booked.answer import Routing
from ridepool.booked.question import RoutingQuestion
from ridepool.booked.solving import Solution
from ridepool.figures.board import about_money, place_rows, rounded, without_flags
from ridepool.figures.pages import render
from ridepool.figures.place_map import place_map
from ridepool.figures.replay import replay_of
from ridepool.figures.routes.driver_lists import DriverLists
from ridepool.figures.routes.map import route_map
from ridepool.figures.routes.timeline import timeline
from ridepool.figures.theme import data_uri, theme
from ridepool.figures.vehicles import colour_of, described, equipment, names_of
from ridepool.model.revenue import agency_wording

MOST_LISTED = 50_000  # visits. The days after those are only in the file of the routes


def write_page(path: Path, question: RoutingQuestion, solution: Solution, routing: Routing) -> None:
    scenario, totals = question.scenario, route_totals(solution)
    lists, visits = DriverLists(question, solution.routes), np.bincount(solution.days)
    shown = [
        (routing.days[number], own, question.days[number].midnight)
        for number in np.flatnonzero(np.cumsum(visits) - visits < MOST_LISTED).tolist()
        if len(own := totals[totals["day"] == number])
    ]
    fullest = max(shown, key=lambda each: each[0].served, default=None)
    with theme():
        picture = fullest and data_uri(route_map(question, solution.routes, fullest[1]))
        by_place = routing.places and data_uri(
            place_map(scenario, routing.places, question.options.miles)
        )
    days = [
        (day, timeline(solution.routes, own, midnight), [lists.of(each, midnight) for each in own])
        for day, own, midnight in shown
    ]
    names, replay = names_of(question.roster), None
    if fullest is not None:
        number = fullest[1]["day"][0]
        part = range(len(question.requests))[question.days[number].part]
        replay = replay_of(scenario, solution.routes, part, names, solution.days == number)
    page = render(
        "routes/page.html",
        {"clock": clock_text, "counted": counted, "colour": colour_of},
        scenario=scenario,
        routing=routing,
        days=days,
        unlisted=np.count_nonzero(visits) - len(shown),
        mapped=fullest and fullest[0],
        picture=picture,
        depots=len(question.depots),
        roster=question.roster,
        names=names,
        units=question.options,
        decision=_decision(question, routing),
        figures=[
            ["", "A mean day" if routing.days[1:] else "The day"],
            *agency_wording(routing, question.options).items(),
        ],
        by_place=by_place,
        places=place_rows(scenario, routing.places),
        replay=replay,
        assumptions=_assumptions(question),
        notes=[
            *scenario.notes,
            *(at for at in routing.warnings[len(scenario.warnings) :] if at != without_flags(at)),
        ],
    )
    write_whole(path, page)


def _decision(question: RoutingQuestion, routing: Routing) -> str:
    if not routing.passengers:
        return ""
    units, a_day = question.options, " a day" * bool(routing.days[1:])
    served = f"{routing.bookings - len(routing.unserved):,} of the" if routing.unserved else "all"
    text = (
        f"It takes {counted(routing.fleet_size, 'vehicle')} and {rounded(routing.paid_hours)} paid "
        f"hours{a_day} to serve {served} {counted(routing.bookings, 'booking')}."
    )
    if routing.cost_per_day is None:
        return text
    total, each = (
        about_money(units, at or 0) for at in (routing.cost_per_day, routing.cost_per_passenger)
    )
    return f"{text} That costs about {total}{a_day}, or {each} a passenger."


def _assumptions(question: RoutingQuestion) -> dict[str, str]:
    options, roster = question.options, question.roster
    aim = (
        "the least cost"
        if question.has_prices
        else "the fewest vehicles, and then the least driving"
    )
    fleet = f"On offer: {described(roster, options)}"
    if not (question.has_table or options.fleet_size):
        fleet = f"As many as it takes, with {equipment(roster.duties[0], options)}."
    ends = (
        "and ends at its depot"
        if question.depots
        else "at its first pick-up, and ends at its last drop-off"
    )
    shifts = " A shift holds all its work, and is paid in full." * roster.has("shift")
    shifts += " A break is taken empty, and is paid." * roster.has("pause")
    rest = "Any" if roster.has("pause") else "Drivers' breaks, and any"
    return {
        "Aim": f"The most bookings served, with {aim}. The routes come from a search, which does "
        "not prove that no better ones exist.",
        "Promises": options.promised(real=True),
        "Vehicles": f"{fleet} Each route starts {ends}.{shifts}",
        "Stops": options.standing(real=True),
        "Left out": f"{rest} delay on the day. The routes have no spare time beyond what the "
        "speeds and the stops allow for.",
    }
