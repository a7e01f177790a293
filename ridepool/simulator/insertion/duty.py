"""Passing the marks of a day, at which vehicles come on duty and go off it."""

from typing import Any

from ridepool.base.compiling import inlined, seldom_called
from ridepool.model.routes import END, NO_REQUEST, START
from ridepool.simulator.insertion.logbook import is_full, note
from ridepool.simulator.insertion.moving import move_fleet
from ridepool.simulator.insertion.plans import OFF_DUTY
from ridepool.simulator.insertion.revenue import forget_warm_up, start_shift
from ridepool.simulator.insertion.rules import on_the_clock
from ridepool.simulator.insertion.world import World, note_change


@inlined
def advance(world: World, now: int) -> bool:
    """Move the fleet up to `now`, and stop at each mark on the way. False if it had to halt."""
    while True:
        mark = world.marks[world.present[0]["next_mark"]]
        move_fleet(world, min(mark["time"], now))
        if mark["time"] > now or is_full(world.logbook):
            return not is_full(world.logbook)
        _pass(world, mark)


@seldom_called
def _pass(world: World, mark: Any) -> None:
    present, odometer, now = world.present[0], world.odometer[0], mark["time"]
    mark["length"], mark["empty_length"] = odometer["length"], odometer["empty_length"]
    mark["busy_ticks"] = odometer["busy_ticks"]
    for vehicle in world.plans.vehicles:
        mark["busy_ticks"] -= max(vehicle["time"] - now, 0)
    present["on_duty"], present["searched"], present["speed"] = mark["vehicles"], 0, mark["speed"]
    for number in range(len(world.plans.vehicles)):
        vehicle, is_on = world.plans.vehicles[number], number < mark["vehicles"]
        if mark["ends_warm_up"] and len(world.meters):
            forget_warm_up(world.meters[number])
        if len(world.is_on) and mark["vehicles"]:
            is_on = world.is_on[mark["step"], number]
        if is_on and vehicle["capacity"] == OFF_DUTY:
            mark["overtime"] -= _time_to_finish(world, number, now)  # it is on duty after all
            _come_on_duty(world, number, now)
        elif not is_on and vehicle["capacity"] != OFF_DUTY:
            _go_off_duty(world, number)
            note(world.logbook, END, number, vehicle, now, NO_REQUEST, 0.0)
            mark["overtime"] += _time_to_finish(world, number, now)
        vehicle["capacity"] = world.capacities[number] if is_on else OFF_DUTY
        present["searched"] = number + 1 if is_on else present["searched"]
    present["next_mark"] += 1


@inlined
def _go_off_duty(world: World, number: int) -> None:
    """One that has riders delivers them, and any other stays at its next node."""
    vehicle = world.plans.vehicles[number]
    if vehicle["visit_count"] == 0:
        world.zones.free[world.zones.of_stop[vehicle["target"]]] -= 1
        vehicle["target"] = vehicle["node"]
        note_change(world, number)


@inlined
def _come_on_duty(world: World, number: int, now: int) -> None:
    """One without riders is at home if it has had the time to get there, and else heads there."""
    vehicle, home = world.plans.vehicles[number], world.homes[number]
    if vehicle["visit_count"] == 0:
        if vehicle["time"] + world.streets.ticks_to[home, vehicle["node"]] <= now:
            vehicle["node"] = home
        vehicle["target"], vehicle["time"] = home, max(vehicle["time"], now)
        world.zones.free[world.zones.of_stop[home]] += 1
        note(world.logbook, START, number, vehicle, vehicle["time"], NO_REQUEST, 0.0)
        if len(world.meters):
            start_shift(world.meters[number])
        note_change(world, number)


@inlined
def _time_to_finish(world: World, number: int, now: int) -> int:
    """On the clock, until its last stop or its street ends."""
    rules, vehicle = world.rules, world.plans.vehicles[number]
    end = on_the_clock(rules, max(vehicle["time"], now))
    if vehicle["visit_count"]:
        last_visit = world.plans.visits[number, vehicle["visit_count"] - 1]
        end = on_the_clock(rules, last_visit["time"]) + rules.stop_ticks
    return end - on_the_clock(rules, now)
