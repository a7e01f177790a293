"""Searching for the routes of a list, day by day."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ridepool.base.compiling import compiling_alone
from ridepool.base.errors import plain_interrupts
from ridepool.booked.question import RoutingQuestion
from ridepool.model.routes import NO_REQUEST, Routes
from ridepool.simulator.routing.day_shifts import DayShift
from ridepool.simulator.routing.known_day import kinds_on_offer, route_day, tries_for
from ridepool.simulator.routing.places import Atlas, atlas_of
from ridepool.simulator.routing.problem import problem_of
from ridepool.simulator.routing.waypoints import WAYPOINT, routes_along


class Solution(NamedTuple):
    routes: Routes
    days: np.ndarray  # of each visit, as an index into those of the question
    shifts: list[DayShift]  # of each route
    is_possible: np.ndarray  # for each request: whether a vehicle of its own could serve it


def solve(question: RoutingQuestion, progress: bool = False) -> Solution:
    atlas, effort = atlas_of(question.scenario.network, question.shifts), question.options.effort
    tries = [tries_for(part.stop - part.start, effort) for *_, part in question.days]
    hidden = None if progress else True  # None: unless on a terminal
    bar = tqdm(total=sum(tries), unit=" tries", unit_scale=True, leave=False, disable=hidden)
    with bar, plain_interrupts():
        with compiling_alone():
            bar.set_description("getting ready")  # the first time, that takes about 20 s
            first = [question.days[0]._replace(part=slice(0, 1))]
            _solve_days(replace(question, days=first), atlas, [1], lambda _: None)
        bar.set_description("routing")
        bar.reset()
        return _solve_days(question, atlas, tries, bar.update)


def _solve_days(
    question: RoutingQuestion, atlas: Atlas, tries: list[int], progress: Callable[[int], object]
) -> Solution:
    scenario, options, roster = question.scenario, question.options, question.roster
    (kinds, shifts), found, possible = kinds_on_offer(question.shifts), [], []
    by_length = any(duty.cost_per_km for duty in roster.duties)
    for day, ((_, midnight, part), own_tries) in enumerate(zip(question.days, tries, strict=True)):
        requests = question.requests.part(part)
        today = scenario, options, replace(requests, times=requests.times - midnight), atlas
        problem = problem_of(
            *today, kinds, has_places=roster.has("wheelchairs"), by_length=by_length
        )
        generator = np.random.default_rng(options.seed)  # so a day's routes depend on it alone
        routes, fits = route_day(
            problem, shifts, options.fleet_size, own_tries, generator, progress
        )
        for shift, points in routes:
            points["begin"] += midnight
            points["left"] += midnight
            points["request"][points["request"] != NO_REQUEST] += part.start
            found.append((day, shift, points))
        possible.append(fits)
    found.sort(key=lambda route: (route[1].vehicle, route[0], route[1].since))
    waypoints = np.concatenate([np.zeros(0, WAYPOINT), *(points for *_, points in found)])
    return Solution(
        routes_along(atlas, scenario.traffic, question.requests, waypoints),
        np.array([day for day, _, points in found for _ in points], np.int64),
        [shift for _, shift, _ in found],
        np.concatenate(possible),
    )
