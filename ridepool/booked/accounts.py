"""What routes amount to: for each vehicle, for each day, and for those who are left out."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from ridepool.analysis.places import TripSample, on_places_left_out, service_by_place
from ridepool.base.clock import clock_text
from ridepool.base.errors import counted, named
from ridepool.base.money import ShownUnits
from ridepool.booked.answer import RoutedDay, RoutedVehicle, Routing, Unserved
from ridepool.booked.question import RoutingQuestion
from ridepool.booked.solving import Solution
from ridepool.model.named_places import names_of_nodes
from ridepool.model.network import TICKS_PER_HOUR, TICKS_PER_SECOND
from ridepool.model.revenue import Revenue, agency_figures, ratio
from ridepool.model.routes import BREAK, DROPOFF, END, PICKUP, START
from ridepool.model.scenario import Scenario
from ridepool.model.wheelchairs import have_room

_AMOUNTS = ("driving_hours", "hours", "paid_hours", "km", "cost")
# One vehicle on one day, from its `first` visit to its `last`.
ROUTE = np.dtype(
    [
        *((name, "i8") for name in ("day", "vehicle", "first", "last", "start", "end", "served")),
        ("rest", "i8"),  # ticks that its break takes, if it has one
        *((name, "f8") for name in _AMOUNTS),
    ]
)


def route_totals(solution: Solution) -> np.ndarray:
    """ROUTE records, in order of vehicle and day."""
    visits, drives = solution.routes.visits, solution.routes.drives
    firsts, lasts = (np.flatnonzero(visits["kind"] == kind) for kind in (START, END))
    totals, own = np.zeros(len(firsts), ROUTE), np.cumsum(visits["kind"] == START) - 1
    driving = drives["arrival"] - solution.routes.drive_starts()[1]
    totals["day"], totals["vehicle"] = solution.days[firsts], visits["vehicle"][firsts]
    totals["first"], totals["last"] = firsts, lasts
    totals["start"], totals["end"] = visits["begin"][firsts], visits["begin"][lasts]
    totals["served"] = np.bincount(own, visits["kind"] == PICKUP)
    totals["paid_hours"] = (totals["end"] - totals["start"]) / TICKS_PER_HOUR
    totals["rest"] = np.bincount(own, visits["kind"] == BREAK) * [
        at.rest.ticks for at in solution.shifts
    ]
    totals["hours"] = totals["paid_hours"] - totals["rest"] / TICKS_PER_HOUR
    for name, amounts in (
        ("driving_hours", driving / TICKS_PER_HOUR),
        ("km", drives["length"] / 1e3),
    ):
        totals[name] = np.bincount(own[drives["visit"]], amounts, len(totals))
    for name, price in (("paid_hours", "cost_per_hour"), ("km", "cost_per_km")):
        prices = [getattr(shift.duty, price) or 0 for shift in solution.shifts]
        totals["cost"] += np.nan_to_num(totals[name]) * prices
    return totals


def booking_names(question: RoutingQuestion) -> list[str]:
    """Each one's id, or else its number in order of time."""
    ids = question.scenario.bookings_of(question.requests).booking_id
    known = [b""] * len(question.requests) if ids is None else ids.tolist()
    return [each.decode() or str(number) for number, each in enumerate(known)]


def place_names(scenario: Scenario) -> list[str]:
    """Of each node: the names of its stops, or else its id."""
    places = list(scenario.network.node_ids)
    for node, own in names_of_nodes(scenario).items():
        places[node] = " / ".join([name for name in own if not name.isdigit()][:3] or own[:3])
    return places


def answer_to(question: RoutingQuestion, solution: Solution) -> Routing:
    totals = route_totals(solution)
    days, unserved = tuple(_days(question, totals)), tuple(_unserved(question, solution))
    bookings = len(question.requests) + len(question.scenario.dropped)
    fleet_size, has_km = max(day.fleet_size for day in days), days[0].vehicle_km is not None
    driving, hours, paid, km, cost = (
        fmean(each or 0 for each in own) for own in [*zip(*days, strict=True)][4:]
    )
    sample, figures = _riders(question, solution, totals)
    places = tuple(service_by_place(question.scenario, sample, {}))
    warnings = [*_warnings(question, totals, fleet_size), on_places_left_out(places, {})]
    routing = Routing(
        summary="",
        fleet_size=fleet_size,
        bookings=bookings,
        served_share=(bookings - len(unserved)) / bookings,
        driving_hours=driving,
        vehicle_hours=hours,
        paid_hours=paid,
        vehicle_km=km if has_km else None,
        cost_per_day=cost if question.has_prices else None,
        **_of_wheelchairs(question, solution),
        **figures,
        cost_per_passenger=ratio(cost, figures["passengers"]) if question.has_prices else None,
        places=places,
        days=days,
        vehicles=tuple(_vehicles(question, totals)),
        unserved=unserved,
        warnings=tuple(filter(None, warnings)),
    )
    return replace(routing, summary=_summary(routing, question.options))


def _riders(
    question: RoutingQuestion, solution: Solution, totals: np.ndarray
) -> tuple[TripSample, dict[str, Any]]:
    """What happens to each booking, and the figures that follow from it."""
    scenario, requests, visits = question.scenario, question.requests, solution.routes.visits
    pickups, dropoffs = times = np.full((2, len(requests)), np.nan)
    for row, kind in zip(times, (PICKUP, DROPOFF), strict=True):
        own = visits[visits["kind"] == kind]
        row[own["request"]] = (own["begin"] - requests.times[own["request"]]) / TICKS_PER_SECOND
    is_served, waits = ~np.isnan(pickups), pickups.copy()
    if (is_appointment := scenario.bookings_of(requests).is_appointment) is not None:
        waits[is_appointment] = np.nan
    assert requests.seats is not None
    revenue, has_km = (
        Revenue.of(solution.routes, totals["rest"]),
        scenario.network.lengths is not None,
    )
    figures = agency_figures(int(requests.seats @ is_served), revenue, len(question.days), has_km)
    figures |= {"mean_walk": None, "mean_journey": None}
    if is_served.any():
        walks = scenario.locality.walks
        walk = float(walks.seconds(*requests.plain[1:])[is_served].mean()) if walks else 0.0
        wait = 0 if np.isnan(waits).all() else np.nanmean(waits)
        figures |= {
            "mean_walk": walk,
            "mean_journey": float(walk + wait + np.nanmean(dropoffs - pickups)),
        }
    return TripSample(requests.origins, is_served, waits), figures


def _amounts(question: RoutingQuestion, totals: np.ndarray) -> tuple[Any, ...]:
    """The _AMOUNTS of these routes together, as far as they are known."""
    *hours, km, cost = (float(np.nansum(totals[name])) for name in _AMOUNTS)
    has_km = question.scenario.network.lengths is not None
    return *hours, km if has_km else None, cost if question.has_prices else None


def _days(question: RoutingQuestion, totals: np.ndarray) -> Iterator[RoutedDay]:
    for number, (date, _, part) in enumerate(question.days):
        own = totals[totals["day"] == number]
        counts = part.stop - part.start, int(own["served"].sum()), len(set(own["vehicle"]))
        yield RoutedDay(date, *counts, *_amounts(question, own))


def _vehicles(question: RoutingQuestion, totals: np.ndarray) -> Iterator[RoutedVehicle]:
    for total in totals[np.argsort(totals["day"], kind="stable")]:
        (date, midnight, _), name = (
            question.days[total["day"]],
            question.roster.names[total["vehicle"]],
        )
        start, end = (
            (total[at] - midnight) // TICKS_PER_SECOND // 60 * 60 for at in ("start", "end")
        )
        times = clock_text(start), clock_text(end)
        yield RoutedVehicle(date, name, *times, int(total["served"]), *_amounts(question, total))


def _of_wheelchairs(question: RoutingQuestion, solution: Solution) -> dict[str, Any]:
    requests, visits, share, wait = question.requests, solution.routes.visits, None, None
    if requests.wheelchairs is not None and requests.wheelchairs.any():
        pickups = visits[visits["kind"] == PICKUP]
        pickups = pickups[requests.wheelchairs[pickups["request"]] > 0]
        share = len(pickups) / int(np.count_nonzero(requests.wheelchairs))
        if (is_appointment := question.scenario.bookings_of(requests).is_appointment) is not None:
            pickups = pickups[~is_appointment[pickups["request"]]]
        waits = (pickups["begin"] - requests.times[pickups["request"]]) / TICKS_PER_SECOND
        wait = float(waits.mean()) if len(waits) else None
    return {"wheelchair_served_share": share, "wheelchair_mean_wait": wait}


def _unserved(question: RoutingQuestion, solution: Solution) -> Iterator[Unserved]:
    scenario, requests, options = question.scenario, question.requests, question.options
    names, places = booking_names(question), place_names(scenario)
    own = scenario.bookings_of(requests)
    served = np.isin(range(len(requests)), solution.routes.visits["request"])
    assert requests.seats is not None
    has_room = have_room(question.roster, requests.seats, requests.wheelchairs)
    for date, midnight, part in question.days:
        for at in (np.flatnonzero(~served[part]) + part.start).tolist():
            if not has_room[at]:
                reason = _without_room(question, at)
            elif not solution.is_possible[at]:
                reason = "Even a vehicle of its own could not keep its limits"
                reason += " within its shift." if question.roster.has("shift") else "."
            else:
                fleet = min(options.fleet_size or np.inf, question.roster.fleet_size)
                reason = f"No room was found for it with {counted(int(fleet), 'vehicle')}."
            seconds = (requests.times[at] - midnight) / TICKS_PER_SECOND
            if own.arrive_by is not None and own.is_appointment is not None:
                seconds += own.arrive_by[at] if own.is_appointment[at] else 0
            time = clock_text(seconds)
            ends = places[requests.origins[at]], places[requests.destinations[at]]
            yield Unserved(names[at], reason, date, time, *ends)
    for name, reason in scenario.dropped:
        yield Unserved(name, f"It was dropped {reason}.")


def _without_room(question: RoutingQuestion, request: int) -> str:
    people, chairs = question.requests.seats, question.requests.wheelchairs
    assert people is not None
    if chairs is None or not (chairs[request] and question.roster.has("wheelchairs")):
        return f"Its party of {people[request]} has more people than a vehicle has seats."
    seated = people[request] - chairs[request]
    seats = f" and {counted(seated, 'seat')}" * bool(seated)
    return f"No vehicle has {counted(chairs[request], 'wheelchair place')}{seats} for it."


def _rounded(hours: float) -> str:
    return f"{hours:,.1f}" if hours >= 1 else f"{hours:.2g}"


def _warnings(question: RoutingQuestion, totals: np.ndarray, fleet_size: int) -> Iterator[str]:
    yield from question.scenario.warnings
    if np.any((np.diff(totals["vehicle"]) == 0) & (totals["start"][1:] < totals["end"][:-1])):
        yield (
            "Each day is routed on its own, and some routes end only after the next day's have "
            "begun, so the change of days may need more vehicles."
        )
    starts, ends = np.sort(totals["start"]), np.sort(totals["end"])
    at_once = np.max(np.arange(len(starts)) + 1 - np.searchsorted(ends, starts, "right"), initial=0)
    is_limited = question.options.fleet_size or question.has_table
    if question.has_prices and not is_limited and at_once < fleet_size:
        yield (
            f"A further vehicle has no price, so the cheapest routes take {fleet_size:,}, of which "
            f"at most {at_once:,} are out at once. {named('fleet_size')} limits them."
        )


def _summary(routing: Routing, units: ShownUnits) -> str:
    days, bookings, unserved = len(routing.days), routing.bookings, len(routing.unserved)
    if unserved == bookings:
        return (
            f"No vehicle can serve {'any of these bookings' if bookings > 1 else 'this booking'}."
        )
    share = f"{bookings - unserved:,} of" if unserved else "all" * (bookings > 1) or "the"
    fleet = counted(routing.fleet_size, "vehicle") + " serve" + "s" * (routing.fleet_size == 1)
    driving, hours = _rounded(routing.driving_hours), _rounded(routing.vehicle_hours)
    km = (
        ""
        if routing.vehicle_km is None
        else f" and {units.distance(routing.vehicle_km):,.0f} {units.distance_unit}"
    )
    cost = (
        ""
        if routing.cost_per_day is None
        else f", for a cost of {units.with_currency(f'{routing.cost_per_day:,.2f}')}"
    )
    chairs = routing.wheelchair_served_share
    chairs_served = (
        ""
        if chairs is None
        else f" Of those with a wheelchair, {chairs:.1%} are served.".replace("100.0%", "all")
    )
    return (
        f"{fleet} {share} {counted(bookings, 'booking')}{f' on {days:,} days' * (days > 1)}. "
        f"{'A mean day' if days > 1 else 'That'} takes {driving} hours{km} of driving, in {hours} "
        f"vehicle-hours{cost}.{chairs_served}"
    )
