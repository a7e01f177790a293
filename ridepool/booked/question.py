"""What `route` is asked, checked. Light to import."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, listed, named
from ridepool.base.money import FleetPrices
from ridepool.base.options import option
from ridepool.base.values import CAPACITY, FLEET_SIZE, SEED
from ridepool.booked.days import BookedDay, booked_days, day_start
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.option_kinds import STOPS_WITH_DEMAND
from ridepool.inputs.options import TownOptions
from ridepool.inputs.vehicles import read_vehicles
from ridepool.model.demand import APPOINTMENTS, BURSTS, Replayed
from ridepool.model.named_places import notes_on_depots
from ridepool.model.promises import BookedPromises
from ridepool.model.requests import Requests
from ridepool.model.roster import Duty, Roster
from ridepool.model.scenario import Scenario
from ridepool.model.vehicle_table import OPTIONS, VehicleTable
from ridepool.model.wheelchairs import notes_on_room, with_wheelchairs
from ridepool.simulator.dispatchers.ignored_columns import warned
from ridepool.simulator.routing.day_shifts import NO_NODE, DayShift, day_shifts


@dataclass(frozen=True)
class RoutingOptions(FleetPrices, BookedPromises):
    without = ("rebalance", "booked_ahead")

    fleet_size: int | None = option(
        FLEET_SIZE, "the most vehicles, or shifts, to use", default_text="as many as it takes"
    )
    capacity: int | None = option(CAPACITY, "seats in each vehicle", default_text="unlimited")
    seed: int = option(SEED, "of the search", 0)


@dataclass(frozen=True, eq=False)
class RoutingQuestion:
    """Make one with `routing_question`."""

    scenario: Scenario
    options: RoutingOptions
    requests: Requests  # with their seats
    days: list[BookedDay]
    roster: Roster  # the vehicles on offer
    shifts: list[DayShift]  # theirs, on each day
    has_table: bool  # whether the user has listed them

    @property
    def depots(self) -> list[int]:
        return sorted({shift.depot for shift in self.shifts} - {NO_NODE})

    @property
    def digest(self) -> str:
        listed = self.scenario.bookings_of(self.requests).columns.values()
        asked = repr((self.options, self.roster))
        return digest_of(self.scenario.digest, asked, *map(np.ndarray.tobytes, listed))

    @property
    def has_prices(self) -> bool:
        return self.roster.has_prices


class _OptionsOfAList(TownOptions):
    keeps_dates = True


def opened_for_routing(network: object, demand: Any, given: Mapping[str, Any]) -> Scenario:
    """`given` has the town's options. Only the places of the bookings become stops."""
    given = {name: given.get(name) for name in TownOptions.options()}
    if isinstance(network, Scenario):
        return open_scenario(network, demand, TownOptions(**given))
    if demand is None:
        raise InputError(f"Give the bookings to route in {named('demand')}.")
    implied: dict[str, Any] = {"replay": True, "period": "1h", "stops": STOPS_WITH_DEMAND}
    implied = {name: value for name, value in implied.items() if given[name] is None}
    try:
        return open_scenario(network, demand, _OptionsOfAList(**given | implied))
    except InputError as error:
        if met := [named(name) for name in implied if named(name) in str(error)]:
            raise InputError(f"{error} Routing implies {listed(met)}.") from None
        raise


def routing_question(scenario: Scenario, given: Mapping[str, Any]) -> RoutingQuestion:
    demand, network = scenario.demand, scenario.network
    if not (isinstance(demand, Replayed) and network.real):
        raise InputError(
            f"Routes need real streets, and a list of bookings that is opened with "
            f"{named('replay', True)}."
        )
    if has_table := given.get("vehicles") is not None:
        given = {**given, "vehicles": read_vehicles(given["vehicles"], "vehicles", given)}
    options = RoutingOptions.on(scenario, given)
    requests, days = booked_days(scenario, demand.listed(0, demand.request_count))
    parties = scenario.bookings_of(requests).group
    seats = np.ones_like(requests.times) if parties is None else parties.astype(np.int64)
    requests = replace(requests, seats=seats)
    requests = with_wheelchairs(scenario, options, requests, np.random.default_rng(options.seed))
    defaults = {name: getattr(options, name) for name in OPTIONS.values()}
    enough = options.fleet_size or max(part.stop - part.start for *_, part in days)
    table = VehicleTable((Duty(min(enough, len(requests)), None),), lines=("",))
    table = given["vehicles"] if has_table else table
    roster = table.roster(scenario, **defaults)
    if any(duty.hours[1:] for duty in roster.duties):
        raise InputError(f"Routes need shifts, so give {named('vehicles')} a column `end`.")
    notes = tuple(
        note for note in scenario.notes if BURSTS not in note and APPOINTMENTS not in note
    )
    more = [*table.notes_beside(**defaults), *notes_on_room(scenario, options, roster)]
    more += notes_on_depots(scenario, (duty.depot for duty in roster.duties))
    shifts = day_shifts(scenario, roster, None, day_start(scenario))
    scenario = warned(replace(scenario, notes=notes), None, more)
    return RoutingQuestion(scenario, options, requests, days, roster, shifts, has_table)
