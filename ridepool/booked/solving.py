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
from ridepool.simulator.routing.known_day import route_day, tries_for
from ridepool.simulator.routing.places import Atlas, atlas_of
from ridepool.simulator.routing.problem import problem_of, tariff_of
from ridepool.simulator.routing.waypoints import routes_along


class Solution(NamedTuple):
    routes: Routes
    days: np.ndarray  # of each visit, as an index into those of the question
    is_possible: np.ndarray  # for each request: whether a vehicle of its own could serve it


def solve(question: RoutingQuestion, progress: bool = False) -> Solution:
    atlas, effort = atlas_of(question.scenario.network, question.depots), question.options.effort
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
    scenario, options, found, possible = question.scenario, question.options, [], []
    tariff = tariff_of(options.cost_per_hour or 0, options.cost_per_km or 0)
    for (_, midnight, part), own_tries in zip(question.days, tries, strict=True):
        requests = question.requests.part(part)
        requests = replace(requests, times=requests.times - midnight)
        problem = problem_of(scenario, options, requests, atlas, options.capacity, tariff)
        generator = np.random.default_rng(options.seed)  # so a day's routes depend on it alone
        points, fits = route_day(problem, atlas, options.fleet_size, own_tries, generator, progress)
        points["begin"] += midnight
        points["left"] += midnight
        points["request"][points["request"] != NO_REQUEST] += part.start
        found.append(points)
        possible.append(fits)
    waypoints, days = np.concatenate(found), np.repeat(range(len(found)), list(map(len, found)))
    routes = routes_along(atlas, scenario.traffic, question.requests, waypoints)
    order = np.argsort(waypoints["vehicle"], kind="stable")
    return Solution(routes, days[order], np.concatenate(possible))
