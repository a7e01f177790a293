"""Warnings of what a trip list says and a dispatcher ignores, and of what that does."""

from collections.abc import Iterable
from copy import copy

from ridepool.base.errors import named
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.wheelchairs import part_of
from ridepool.simulator.interface import Dispatcher

# For each role: what is true of the bookings concerned, and what ignoring it does to an answer.
_EFFECTS = {
    "booking_time": (
        "were booked ahead",
        "It learns of each only when the rider wants to leave, so it serves fewer, or needs more "
        "vehicles, than a service that plans ahead.",
    ),
    "arrive_by": (
        "must arrive by a time",
        "Those riders may be late and still count as served, so the service can look too good.",
    ),
    "latest_pickup": (
        "have a latest pick-up of their own",
        "A later pick-up can count as served, and one within that limit can be rejected.",
    ),
    "earliest_dropoff": (
        "have an earliest drop-off",
        "Those riders may arrive too early, so the service can look too good.",
    ),
    "max_ride": (
        "have a longest ride of their own",
        "A longer ride can count as served, so the service can look too good.",
    ),
    "boarding_duration": (
        "take time to board",
        "Their stops take no longer than others, so it can need too few vehicles.",
    ),
    "alighting_duration": (
        "take time to alight",
        "Their stops take no longer than others, so it can need too few vehicles.",
    ),
    "group": (
        "are for several people",
        "Their seats are not counted, so a vehicle can carry more people than it has seats.",
    ),
    "wheelchairs": (
        "have wheelchairs",
        "Any vehicle takes any number of them, like other riders, so it can need too few vehicles.",
    ),
}


def warned(scenario: Scenario, dispatcher: Dispatcher | None, more: Iterable[str] = ()) -> Scenario:
    """The same scenario with more notes, and with the warnings for any dispatcher."""
    notes = dict.fromkeys([*ignored_columns(scenario, dispatcher), *more])
    if new := [each for each in notes if each not in scenario.notes]:
        warnings = [each for each in new if each.startswith(WARNING)]
        scenario = copy(scenario)  # with all that it has worked out
        vars(scenario)["notes"] = tuple(dict.fromkeys([*warnings, *scenario.notes, *new]))
    return scenario


def ignored_columns(scenario: Scenario, dispatcher: Dispatcher | None) -> list[str]:
    if (bookings := scenario.demand.bookings) is None or dispatcher is None:
        return []
    warnings, shares = [], scenario.demand.booking_shares()
    used, who = dispatcher.roles_used(), f"the {dispatcher.name} dispatcher"
    for role, rows in bookings.concerned().items():
        if role in used or not rows.any():
            continue
        (what, effect), share = _EFFECTS[role], shares[rows].sum()
        if role == "group" and dispatcher.can_reject:
            effect += f" {named('column', 'group=NAME')} counts them."
        if role in ("booking_time", "wheelchairs"):
            effect += f" For that, give {named('dispatcher', 'lookahead')}."
        warnings.append(
            f"{WARNING}{part_of(share)} of the bookings {what}, which {who} ignores. {effect}"
        )
    return warnings
