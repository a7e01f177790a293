"""The roster that a dispatcher makes of a user's table. Light to import."""

from collections.abc import Mapping
from typing import NamedTuple

from ridepool.base.errors import InputError, listed, named
from ridepool.base.values import FLEET_SIZE
from ridepool.model.named_places import notes_on_depots
from ridepool.model.promises import BookedPromises
from ridepool.model.roster import Roster
from ridepool.model.scenario import WARNING, Scenario
from ridepool.model.vehicle_table import VehicleTable
from ridepool.model.wheelchairs import notes_on_room
from ridepool.simulator.dispatchers.registry import check_support
from ridepool.simulator.interface import Dispatcher

# The fields of a duty that only planning ahead keeps to, and their columns.
_PLANNED = {name: name for name in ("wheelchairs", "depot", "cost_per_hour", "cost_per_km")}
_PLANNED["pause"] = "break_start"


class GivenFleet(NamedTuple):
    roster: Roster
    notes: list[str]


def given_fleet(
    scenario: Scenario,
    dispatcher: Dispatcher,
    fleet: VehicleTable | int,
    capacity: int | None,
    prices: Mapping[str, float] | None = None,
) -> GivenFleet:
    """`fleet` is a table, or a number of vehicles. `prices` fill the blanks among a table's own."""
    capacity = dispatcher.largest_size(capacity)
    if isinstance(fleet, int):
        roster, notes = Roster.uniform(fleet, capacity), list[str]()
    else:
        roster, notes = _of_table(scenario, dispatcher, fleet, capacity, prices or {})
    if isinstance(dispatcher, BookedPromises):
        notes += notes_on_room(scenario, dispatcher, roster)
        notes += notes_on_depots(scenario, [dispatcher.depot, *(at.depot for at in roster.duties)])
    return GivenFleet(roster, notes)


def _of_table(
    scenario: Scenario,
    dispatcher: Dispatcher,
    table: VehicleTable,
    capacity: int | None,
    prices: Mapping[str, float],
) -> GivenFleet:
    given, option, notes = table.as_given, table.option, []
    planned = [field for field in _PLANNED if given.has(field)]
    has_hours = given.has("shift") or any(duty.hours[1:] for duty in given.duties)
    if scenario.day is None and (option == "fleet_schedule" or has_hours):
        raise InputError(f"{named(option)} needs a period, as in {named('period', '1h')}.")
    check_support(type(dispatcher), option)
    if given.has("seats") and getattr(dispatcher, "capacity_shares", None):
        raise InputError(f"Give either {named('capacity_shares')} or seats in {named(option)}.")
    if planned and not dispatcher.plans_days:
        columns = listed([f"`{_PLANNED[field]}`" for field in planned])
        problem = (
            f"The {dispatcher.name} dispatcher takes only seats and hours from {named(option)}, "
            f"and not {columns}. Leave that out, or give {named('dispatcher', 'lookahead')}."
        )
        if option == "vehicles" or "pause" in planned:
            raise InputError(problem)
        notes.append(WARNING + problem)  # a schedule may have any further columns
    elif scenario.day is None and (given.has("pause") or given.has_prices):
        raise InputError(f"Breaks and prices need a period, as in {named('period', '1h')}.")
    if option == "fleet_schedule" and not (planned and dispatcher.plans_days):
        table = table.as_schedule(*planned)
        unnamed = f"A schedule has no names. {named('vehicles')} keeps them, and their shifts."
        notes += [unnamed] * given.has("name")
    options = {"capacity": capacity, "depot": getattr(dispatcher, "depot", None)}
    options |= prices if table.as_given.has_prices else {}
    roster = table.roster(scenario, **options)
    FLEET_SIZE.parse(option, roster.fleet_size)
    return GivenFleet(roster, [*notes, *table.notes_beside(**options)])
