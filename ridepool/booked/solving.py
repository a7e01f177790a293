"""Searching for the routes of a list, each day on a core of its own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ridepool.base.compiling import compiling_alone
from ridepool.base.errors import plain_interrupts
from ridepool.base.threads import on_threads
from ridepool.base.values import usable_cores
from ridepool.booked.days import BookedDay
from ridepool.booked.question import RoutingQuestion
from ridepool.model.routes import NO_REQUEST, Routes
from ridepool.simulator.routing.day_shifts import DayShift
from ridepool.simulator.routing.known_day import kinds_on_offer, route_day, tries_for
from ridepool.simulator.routing.places import Atlas, atlas_of
from ridepool.simulator.routing.problem import problem_of
from ridepool.simulator.routing.waypoints import WAYPOINT, routes_along

TABLE_BYTES = 4 * 2**30  # for all the days that are routed at once


class Solution(NamedTuple):
    routes: Routes
    days: np.ndarray  # of each visit, as an index into those of the question
    shifts: list[DayShift]  # of each route
    is_possible: np.ndarray  # for each request: whether a vehicle of its own could serve it


class _SolvedDay(NamedTuple):
    routes: list[tuple[DayShift, np.ndarray]]  # WAYPOINT records
    is_possible: np.ndarray


def solve(question: RoutingQuestion, progress: bool = False) -> Solution:
    scenario, effort = question.scenario, question.options.effort
    atlas, days = atlas_of(scenario.network, question.shifts), question.days
    solve_day = partial(_solve_day, question, atlas)
    with compiling_alone(), plain_interrupts():
        solve_day(days[0]._replace(part=slice(0, 1)), 1, lambda _: None)
    tasks = [(day, tries_for(day.part.stop - day.part.start, effort)) for day in days]
    solved, total = dict[int, _SolvedDay](), sum(tries for _, tries in tasks)
    hidden = None if progress else True  # None: unless on a terminal
    bar = tqdm(
        desc="routing", total=total, unit=" tries", unit_scale=True, leave=False, disable=hidden
    )

    def keep(task: tuple[BookedDay, int], routed: _SolvedDay) -> None:
        solved[task[0].midnight] = routed

    with bar, plain_interrupts():
        on_threads(solve_day, tasks, _days_at_once(question), keep, bar.update)
    return _joined(question, atlas, [solved[day.midnight] for day in days])


def _days_at_once(question: RoutingQuestion) -> int:
    """Each day has up to four tables of four bytes for every pair of its places."""
    bookings = max(day.part.stop - day.part.start for day in question.days)
    places = min(2 * bookings, question.scenario.network.stop_count) + 1
    return min(max(TABLE_BYTES // (16 * places**2), 1), usable_cores())


def _solve_day(
    question: RoutingQuestion,
    atlas: Atlas,
    day: BookedDay,
    tries: int,
    progress: Callable[[int], object],
) -> _SolvedDay:
    options, roster, requests = question.options, question.roster, question.requests.part(day.part)
    kinds, shifts = kinds_on_offer(question.shifts)
    by_length = any(duty.cost_per_km for duty in roster.duties)
    today = (
        question.scenario,
        options,
        replace(requests, times=requests.times - day.midnight),
        atlas,
    )
    problem = problem_of(*today, kinds, has_places=roster.has("wheelchairs"), by_length=by_length)
    generator = np.random.default_rng(options.seed)  # so a day's routes depend on it alone
    routes, fits = route_day(problem, shifts, options.fleet_size, tries, generator, progress)
    for _, points in routes:
        points["begin"] += day.midnight
        points["left"] += day.midnight
        points["request"][points["request"] != NO_REQUEST] += day.part.start
    return _SolvedDay(routes, fits)


def _joined(question: RoutingQuestion, atlas: Atlas, days: list[_SolvedDay]) -> Solution:
    found = [(number, *route) for number, day in enumerate(days) for route in day.routes]
    found.sort(key=lambda route: (route[1].vehicle, route[0], route[1].since))
    waypoints = np.concatenate([np.zeros(0, WAYPOINT), *(points for *_, points in found)])
    return Solution(
        routes_along(atlas, question.scenario.traffic, question.requests, waypoints),
        np.array([day for day, _, points in found for _ in points], np.int64),
        [shift for _, shift, _ in found],
        np.concatenate([day.is_possible for day in days]),
    )
