"""The riders in wheelchairs, and what a user must know about room for them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ridepool.base.errors import InputError, named
from ridepool.model.bookings import Bookings
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.roster import Roster
from ridepool.model.scenario import WARNING, Scenario


def wheelchair_share(scenario: Scenario, promises: BookedPromises) -> float:
    """Of the bookings."""
    listed = (scenario.demand.bookings or Bookings()).wheelchairs
    if listed is None:
        return promises.wheelchair_share or 0
    if promises.wheelchair_share is not None:
        raise InputError(
            f"The list has its own column of wheelchairs, so give no {named('wheelchair_share')}, "
            f"or leave that column out with {named('column', 'wheelchairs=none')}."
        )
    return float(scenario.demand.booking_shares()[listed > 0].sum())


def with_wheelchairs(
    scenario: Scenario, promises: BookedPromises, requests: Requests, generator: np.random.Generator
) -> Requests:
    """For requests that have their seats."""
    chairs = scenario.bookings_of(requests).wheelchairs
    if chairs is None and promises.wheelchair_share:
        chairs = generator.random(len(requests)) < promises.wheelchair_share
    if chairs is None or requests.seats is None:
        return requests
    chairs = chairs.astype(np.int64)
    return replace(requests, seats=np.maximum(requests.seats, chairs), wheelchairs=chairs)


def have_room(roster: Roster, people: np.ndarray, wheelchairs: np.ndarray | None) -> np.ndarray:
    """For each party, whether any vehicle could carry it."""
    chairs = 0 * people if wheelchairs is None else wheelchairs * roster.has("wheelchairs")
    fits = np.zeros(len(people), bool)
    for seats, places in {(duty.seats, duty.wheelchairs or 0) for duty in roster.duties}:
        fits |= (people - chairs <= (np.inf if seats is None else seats)) & (chairs <= places)
    return fits


def share_without_room(
    scenario: Scenario, promises: BookedPromises, roster: Roster, of_wheelchairs: bool = False
) -> float:
    """Of all bookings, or of those with wheelchairs. It goes by the list's own parties."""
    listed, drawn = scenario.demand.bookings or Bookings(), promises.wheelchair_share or 0
    shares = scenario.demand.booking_shares() if listed.columns else np.ones(1)
    people = np.ones(len(shares)) if listed.group is None else listed.group
    chairs = 0 * people if listed.wheelchairs is None else listed.wheelchairs
    people = np.maximum(people, chairs)
    if of_wheelchairs and (theirs := shares * (chairs > 0)).any():
        shares = theirs / theirs.sum()
    elif of_wheelchairs and drawn:
        drawn = 1
    without, with_one = (shares @ ~have_room(roster, people, at) for at in (chairs, chairs + 1))
    return float((1 - drawn) * without + drawn * with_one)


def notes_on_room(scenario: Scenario, promises: BookedPromises, roster: Roster) -> Iterator[str]:
    share = wheelchair_share(scenario, promises)
    if share and not roster.has("wheelchairs"):
        yield (
            f"{WARNING}{part_of(share)} of the bookings have wheelchairs, and no vehicle states "
            "places for them. So they take a seat in any vehicle, and the service can look too "
            f"good. Give {named('vehicles')} with a column `wheelchairs`."
        )
    listed = scenario.demand.bookings or Bookings()
    if share and promises.wheelchair_time is None and listed.boarding_duration is None:
        yield f"Wheelchairs board as fast as others, unless you give {named('wheelchair_time')}."
    if promises.wheelchair_time is not None and not share:
        yield f"{WARNING}No booking has a wheelchair, so {named('wheelchair_time')} is not used."
    if left := share_without_room(scenario, promises, roster):
        yield (
            f"{WARNING}{part_of(left)} of the bookings can never be carried: no vehicle has "
            "enough seats and wheelchair places for them."
        )


def part_of(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "Under 1%"
