"""One day of the service, from its plan to the last request."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ridepool.model.network import TICKS_PER_SECOND
from ridepool.model.promises import BookedPromises
from ridepool.model.routes import BREAK, DROPOFF, END, NO_REQUEST, START
from ridepool.simulator.course import Conditions
from ridepool.simulator.dispatchers.lookahead.answering import (
    DRIVING_PRICE,
    NEARBY,
    PROMISED,
    Desk,
    answer,
)
from ridepool.simulator.dispatchers.lookahead.covering import Cover, no_cover_yet
from ridepool.simulator.dispatchers.lookahead.duty import DutyTable, duty_table
from ridepool.simulator.dispatchers.lookahead.moving import MOTION, Driving
from ridepool.simulator.insertion.admission import starting_pressure
from ridepool.simulator.routing.day_shifts import ANY_TIME, NO_NODE, DayShift, day_shifts
from ridepool.simulator.routing.draft import UNSERVED, empty_draft
from ridepool.simulator.routing.kinds import WHEELCHAIR, kinds_of
from ridepool.simulator.routing.places import Atlas, atlas_of
from ridepool.simulator.routing.problem import NEIGHBOURS, RoutingProblem
from ridepool.simulator.routing.search import improve
from ridepool.simulator.routing.service_days import ServiceDays
from ridepool.simulator.routing.tries import first_state
from ridepool.simulator.routing.waypoints import WAYPOINT, arrivals, leavings
from ridepool.simulator.streams import RandomStreams

TRIES_AT_ONCE = 2_000  # between two chances for Ctrl-C
# Few vehicles can take a wheelchair, so these riders would else be the first to be left out.
WHEELCHAIR_WEIGHT = 3  # in the plan before the day, where other bookings weigh 1
SCARCE_PRICE = 8  # of a tick of driving, for a vehicle with places among others without


class Operation(NamedTuple):
    """What stays the same from day to day, or is carried over. The kernel's vehicles are shifts."""

    shifts: list[DayShift]
    kinds: np.ndarray  # a KIND record for each
    atlas: Atlas
    duty: DutyTable
    homes: np.ndarray  # the node at which each starts
    posts: np.ndarray  # the stop to which each goes from its depot, if it rebalances
    cover: Cover
    pressure: np.ndarray
    tries: int  # for each booking
    generator: np.random.Generator


def operation_of(
    conditions: Conditions, promises: BookedPromises, streams: RandomStreams
) -> Operation:
    scenario, network = conditions.scenario, conditions.scenario.network
    days, stops = ServiceDays.of(scenario), streams.start_nodes(conditions.fleet_size)
    shifts = day_shifts(scenario, conditions.roster, promises.depot, days.start)
    homes = np.array([stops[at.vehicle] if at.depot == NO_NODE else at.depot for at in shifts])
    kinds = kinds_of(shifts)
    has_places = kinds["capacity"] >= WHEELCHAIR
    kinds["way_price"] = np.where(has_places > has_places.all(), SCARCE_PRICE, DRIVING_PRICE)
    # Between some stops. The demand's own would depend on requests that are still to come.
    some_trips = network.ticks_to[:: network.stop_count // 64 + 1, : network.stop_count]
    pressure = starting_pressure(promises, some_trips.mean() / TICKS_PER_SECOND, TICKS_PER_SECOND)
    assert promises.effort is not None
    return Operation(
        shifts,
        kinds,
        atlas_of(network, shifts),
        duty_table(shifts, days),
        homes,
        stops[[shift.vehicle for shift in shifts]],
        no_cover_yet(len(homes), int(pressure["usable_wait"][0]) * promises.rebalance),
        pressure,
        promises.effort,
        streams.search,
    )


def serve_day(
    operation: Operation,
    problem: RoutingProblem,
    known: np.ndarray,
    starts: np.ndarray,
    progress: Callable[[float], object],
) -> np.ndarray:
    """WAYPOINT records, without the ends of the routes.

    `known` has the time at which each booking comes in, where -ANY_TIME is before the day. `starts`
    has the time from which each vehicle may drive.
    """
    order = np.argsort(known, kind="stable")
    windows, kinds = problem.windows.copy(), problem.kinds.copy()
    windows[: 2 * len(order)] = windows[(2 * order[:, np.newaxis] + np.arange(2)).ravel()]
    kinds["start"], kinds["since"] = len(problem.nodes) + operation.homes, starts
    kinds["break_ticks"] *= (
        starts <= kinds["break_last"]
    )  # else it is still out from the day before
    problem = problem._replace(windows=windows, kinds=kinds, duty_from=operation.duty.since)
    count, vehicles, ahead = len(known), len(starts), int(np.sum(known == -ANY_TIME))
    draft, state = empty_draft(problem), first_state(count, operation.generator)
    if ahead:
        needs_place, tries = windows["boarding"][: 2 * ahead : 2] >= WHEELCHAIR, operation.tries
        state.weights[:ahead] = np.where(needs_place, WHEELCHAIR_WEIGHT, 1)
        improve(problem, draft, state, ahead, ahead * tries, lambda made: progress(made / tries))
        state.weights[:] = PROMISED * (draft.vehicles != UNSERVED)

    motions = np.zeros(vehicles, MOTION)
    motions["node"], motions["goal"], motions["sent_until"] = operation.homes, NO_NODE, -ANY_TIME
    if operation.cover.reach:
        sent = _have_time_for_posts(operation, problem)
        motions["stop"][sent], motions["sent_until"][sent] = operation.posts[sent], ANY_TIME
    log = np.zeros(4 * count + 12 * vehicles, WAYPOINT)  # twice what one move can add
    driving = Driving(operation.atlas, motions, state.weights, log, np.zeros(1, np.int64))
    room = np.zeros(2 * NEARBY * vehicles + 1, np.int32), np.zeros(NEIGHBOURS, np.int64)
    lasting = operation.tries, operation.duty, operation.cover, operation.pressure
    desk, parts, first = Desk(np.append(known[order], ANY_TIME), *lasting, *room), [], ahead
    while first <= count:
        end = min(first + TRIES_AT_ONCE // operation.tries + 1, count + 1)
        first, before = answer(problem, draft, state, driving, desk, first, end), first
        parts.append(log[: driving.written[0]].copy())
        driving.written[0] = 0
        progress(min(first, count) - before)
    waypoints = np.concatenate(parts)
    waypoints["request"] = np.append(order, NO_REQUEST)[waypoints["request"]]
    return waypoints


def _have_time_for_posts(operation: Operation, problem: RoutingProblem) -> np.ndarray:
    """The shifts from a depot that can be there before their break, and still get home."""
    kinds, atlas, posts = problem.kinds, operation.atlas, operation.posts
    has_depot, back = kinds["end"] >= problem.first_home, np.zeros_like(posts)
    back[has_depot] = atlas.ticks_to_depots[
        kinds["end"][has_depot] - problem.first_home, posts[has_depot]
    ]
    way, rests = atlas.streets.ticks_to[posts, operation.homes], kinds["break_ticks"] > 0
    there = arrivals(problem.traffic, kinds["since"].astype(np.int64), way)
    leaving = np.where(rests, kinds["break_wish"] + kinds["break_ticks"], there)
    is_back = arrivals(problem.traffic, leaving, back + way * rests) <= kinds["until"]
    return has_depot & is_back & ~(rests & (there > kinds["break_wish"]))


def with_ends(
    operation: Operation, problem: RoutingProblem, waypoints: np.ndarray, hours: np.ndarray
) -> np.ndarray:
    """Each vehicle's route spans its work, and at least its row of `hours`."""
    starts, ends = np.zeros((2, len(hours)), WAYPOINT)
    starts["vehicle"] = ends["vehicle"] = range(len(hours))
    starts["kind"], ends["kind"], starts["request"], ends["request"] = START, END, *[NO_REQUEST] * 2
    starts["node"] = ends["node"] = operation.homes
    starts["begin"], done = hours[:, 0], hours[:, 0].astype(np.int64)
    np.minimum.at(starts["begin"], waypoints["vehicle"], waypoints["left"])
    rests = problem.kinds["break_ticks"][waypoints["vehicle"]] * (waypoints["kind"] == BREAK)
    over = waypoints["begin"] + standing(problem, waypoints) + rests
    np.maximum.at(done, waypoints["vehicle"], over)
    vehicles, from_last = np.unique(waypoints["vehicle"][::-1], return_index=True)
    ends["node"][vehicles], way_back = waypoints["node"][::-1][from_last], np.zeros_like(done)
    for depot, ticks in zip(operation.atlas.depots, operation.atlas.ticks_to_depots, strict=True):
        own = operation.kinds["end"] == depot
        way_back[own] = ticks[ends["node"][own]]
        ends["node"][own] = ends["goal"][own] = depot
    ends["left"] = np.maximum(done, leavings(problem.traffic, hours[:, 1], way_back))
    ends["begin"] = ends["left"] = np.minimum(ends["left"], problem.kinds["until"])
    has_duty = operation.duty.is_on.any(axis=0) | (problem.kinds["until"] < ANY_TIME)
    has_duty[vehicles] = True
    return np.concatenate([starts[has_duty], waypoints, ends[has_duty]])


def standing(problem: RoutingProblem, visits: np.ndarray) -> np.ndarray:
    """The ticks that each takes, if the vehicle then drives on."""
    own = problem.windows["service"][2 * visits["request"] + (visits["kind"] == DROPOFF)]
    return (own + problem.stop_ticks) * (visits["request"] != NO_REQUEST)
