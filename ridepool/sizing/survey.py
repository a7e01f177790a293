"""A closer look at each answer: single trips, the places they come from, and a wider curve."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ridepool.analysis.places import TripSample, service_by_place
from ridepool.model.revenue import AGENCY_FIGURES
from ridepool.simulator.measuring.outcome import Outcome, combine
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import REJECTED, Trips
from ridepool.sizing.answer import Answer, FleetResult
from ridepool.sizing.question import Question
from ridepool.sizing.scouting import STRIDE, fleet_on, nearest_stride
from ridepool.sizing.trials import Trials

CURVE_RUNS = range(4)
STRIDES_AROUND_ANSWER = (-3, -2, -1, 0, 1, 2)
STRIDES_BELOW_DEAD_END = (-12, -8, -4, 0)
FEW_VEHICLES = 10  # below this, the strides are less than a vehicle apart
MAX_TRIPS = 500_000
# A town's sample ends at the first of these. The seconds are expected ones, and never a clock's.
ENOUGH_TRIPS, MOST_RUNS, MOST_SECONDS = 10_000, 12, 3
NO_SAMPLE = TripSample(np.zeros(0, int), np.zeros(0, bool), np.zeros(0))


class Survey(NamedTuple):
    """One option in detail, with the fleet that it recommends or else the largest tried."""

    option: Answer
    fleet_size: int
    sample: TripSample
    curve: Sequence[FleetResult] = ()


def surveyed(question: Question, option: Answer) -> Survey | None:
    """Its option has the places, and any figure that runs from an earlier release lack."""
    if not option.nearby:
        return None
    fleet_size = option.fleet_size or option.nearby[-1].fleet_size
    if option.nearby[-1].outcome.status == "overloaded":
        return Survey(option, fleet_size, NO_SAMPLE)
    sample, fresh = _sample(
        question, option.setting or question.setting(option.capacity, fleet_size)
    )
    if option.outcome is not None:
        names = (*AGENCY_FIGURES, "mean_walk", "mean_journey")
        option = replace(
            option,
            **{name: getattr(fresh, name) for name in names if getattr(option, name) is None},
        )
    places = service_by_place(question.scenario, sample, question.limits)
    return Survey(replace(option, places=tuple(places)), fleet_size, sample)


def with_curve(trials: Trials, survey: Survey) -> Survey:
    question, (option, fleet_size, *_) = trials.question, survey
    strides = STRIDES_AROUND_ANSWER if option.fleet_size else STRIDES_BELOW_DEAD_END
    centre = nearest_stride(fleet_size)
    fleets = {fleet_on(centre + STRIDE * stride, question.max_fleet) for stride in strides}
    if fleet_size < FEW_VEHICLES:
        fleets |= {result.fleet_size for result in option.nearby}
    curve = [result for result in option.nearby if result.fleet_size == option.fleet_size]
    evaluate = trials.evaluator(option.capacity)
    curve += [
        FleetResult.of(fleet, "undecided", evaluate(fleet, CURVE_RUNS))
        for fleet in sorted(fleets - {option.fleet_size})
    ]
    return survey._replace(curve=sorted(curve, key=lambda result: result.fleet_size))


def _sample(question: Question, setting: Setting) -> tuple[TripSample, Outcome]:
    scenario, parts = question.scenario, [NO_SAMPLE[:3]]

    def keep(trips: Trips) -> None:
        if sum(len(origins) for origins, *_ in parts) < MAX_TRIPS:
            waits = np.where(trips.have_waited(), trips.pickups - trips.requests.times, np.nan)
            origins = np.array(trips.requests.origins, np.int64)
            parts.append(
                (origins, trips.vehicles != REJECTED, waits / scenario.network.ticks_per_unit)
            )

    enough = math.ceil(ENOUGH_TRIPS / max(setting.course(scenario).block, 1))
    count = min(enough, MOST_RUNS, MOST_SECONDS // max(setting.expected_seconds(scenario), 1e-3))
    count = max(int(count) * scenario.network.real, 1)
    runs = [run(scenario, setting, number, on_trips=keep) for number in range(count)]
    origins, is_served, waits = map(np.concatenate, zip(*parts, strict=True))
    return TripSample(origins, is_served, waits, count), combine(runs)
