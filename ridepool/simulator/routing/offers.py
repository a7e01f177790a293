"""The cheapest place for a booking in any route."""

from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, pasted, seldom_called, signed, unsigned
from ridepool.simulator.kernels.copying import copy_records
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    add_visits,
    is_timed,
    kind_of,
    route_of,
)
from ridepool.simulator.routing.gaps import list_gaps
from ridepool.simulator.routing.kinds import exceeds
from ridepool.simulator.routing.problem import (
    RoutingProblem,
    earliest_for,
    ticks_between,
    way_between,
)
from ridepool.simulator.routing.timing import arrival_after, arrival_from

BLINK = 100  # one in so many offers is passed over, or the same few would always win


class Placing(NamedTuple):
    cost: int
    vehicle: int
    pickup: int  # its index in the new route
    dropoff: int


@inlined
def draw(chance: np.ndarray, count: int) -> int:
    """A random number below `count`, from the 64-bit congruential generator of Knuth's MMIX."""
    chance[0] = chance[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (signed(chance[0] >> np.uint64(33)) * count) >> 31


@seldom_called
def cheapest_placing(
    problem: RoutingProblem, draft: Draft, booking: int, most: int, chance: np.ndarray
) -> Placing:
    """Of those that cost less than `most`. Without a `chance`, it passes over none."""
    best = Placing(most, UNSERVED, 0, 0)
    for gap in draft.gaps[: list_gaps(problem, draft, booking)]:
        vehicle, index = signed(gap["vehicle"]), signed(gap["after"])
        best = _try_pickup(problem, draft, vehicle, index, booking, best, chance)
    return best


@pasted
def _try_pickup(
    problem: RoutingProblem,
    draft: Draft,
    vehicle: int,
    gap: int,
    booking: int,
    best: Placing,
    chance: np.ndarray,
) -> Placing:
    window, kind = problem.windows[np.uint64(2 * booking)], kind_of(problem, draft, vehicle)
    route, place = route_of(draft.now, vehicle), unsigned(window["place"])
    before, after = route[np.uint64(gap)], route[np.uint64(gap + 1)]
    drive, end = ticks_between(problem, before["place"], place), unsigned(after["place"])
    arrival = arrival_from(problem, before, before["early"], drive)
    done = max(arrival, earliest_for(problem, 2 * booking, vehicle)) + window["service"]
    onwards = arrival_after(problem, done, problem.ticks_from[place, end], True)
    cost = kind["way_price"] * (way_between(problem, before["place"], place, drive) - before["way"])
    cost += kind["price"] * (len(route) == 2)
    if kind["tick_price"] and gap == 0 and len(route) > 2:
        leaving = min(window["latest"], after["late"]) - drive
        cost += kind["tick_price"] * max(before["late"] - leaving, 0)
    saving = best.cost - 1 - cost - kind["way_price"] * problem.ways_from[place, end]
    if min(window["latest"] - arrival, after["late"] - onwards, saving) < 0:
        return best
    start = Placing(cost, vehicle, gap + 1, gap + 2)
    return _try_dropoffs(problem, draft, route, booking, start, done, best, chance)


@pasted
def _try_dropoffs(
    problem: RoutingProblem,
    draft: Draft,
    route: np.ndarray,
    booking: int,
    start: Placing,
    done: int,
    best: Placing,
    chance: np.ndarray,
) -> Placing:
    """`start` has the pick-up, which is `done` at this time, and the cost up to there."""
    pickup, window = problem.windows[2 * booking], problem.windows[2 * booking + 1]
    kind, rider_price = kind_of(problem, draft, start.vehicle), problem.rider_price
    place, here = unsigned(window["place"]), unsigned(pickup["place"])
    cost, ride = start.cost, signed(pickup["service"])  # the ride without any waiting
    onwards = unsigned(route[start.pickup]["place"])
    drive, way = problem.ticks_from[here, onwards], problem.ways_from[here, onwards]
    cost += kind["way_price"] * way
    for index in range(start.pickup, len(route)):
        after, to_place = route[np.uint64(index)], problem.ticks_to[place, here]
        begin = max(arrival_after(problem, done, to_place, True), window["earliest"])
        if begin > window["latest"] or ride + to_place > window["longest_ride"]:
            break
        end = unsigned(after["place"])
        arrival = arrival_after(
            problem, begin + window["service"], problem.ticks_from[place, end], True
        )
        if arrival <= after["late"]:
            detour = signed(problem.ways_to[place, here]) + problem.ways_from[place, end] - way
            total = cost + kind["way_price"] * detour + rider_price * (begin - window["earliest"])
            if kind["tick_price"] and index == len(route) - 1:
                since = after["early"] if len(route) > 2 else _leaving(problem, route, pickup, done)
                total += kind["tick_price"] * (arrival - since)
            if rider_price and total < best.cost:
                total += rider_price * _delay_to_riders(problem, route, index, arrival)
            if total < best.cost and (not len(chance) or draw(chance, BLINK)):
                offer = Placing(total, start.vehicle, start.pickup, index + 1)
                best = offer if _is_sound(problem, draft, route, booking, offer) else best
        done = max(arrival_after(problem, done, drive, True), after["early"])
        if done > after["late"] or exceeds(after["load"] + pickup["boarding"], kind["capacity"]):
            break
        cost += rider_price * (after["visit"] & 1) * (done - after["early"])
        done, ride = done + after["service"], ride + drive + after["service"]
        here, drive, way = end, after["drive"], after["way"]
    return best


@inlined
def _leaving(problem: RoutingProblem, route: np.ndarray, pickup: Any, done: int) -> int:
    return done - pickup["service"] - ticks_between(problem, route[0]["place"], pickup["place"])


@inlined
def _delay_to_riders(problem: RoutingProblem, route: np.ndarray, index: int, arrival: int) -> int:
    """Summed over the later drop-offs, if this slot is reached only then."""
    delay = 0
    for slot in route[index:-1]:
        if arrival <= slot["early"]:
            break
        delay += (slot["visit"] & 1) * (arrival - slot["early"])
        arrival = arrival_from(problem, slot, arrival, slot["drive"])
    return delay


@pasted
def _is_sound(
    problem: RoutingProblem, draft: Draft, route: np.ndarray, booking: int, offer: Placing
) -> bool:
    """Whether it keeps the longest rides and the break, which the quick checks leave out."""
    if not (problem.limits_rides or kind_of(problem, draft, offer.vehicle)["break_ticks"]):
        return True
    trial = draft.trials[0, : len(route) + 2]
    copy_records(route, trial)
    add_visits(problem, trial, booking, offer.pickup, offer.dropoff)
    return is_timed(problem, draft, trial, offer.vehicle, offer.pickup, offer.dropoff)
