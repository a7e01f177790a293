"""What the report shows beyond the answer: a wider curve, and single trips."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ridepool.simulator.run import run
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


class Survey(NamedTuple):
    """One option in detail. The trips are those of one run with `fleet_size` vehicles."""

    option: Answer
    fleet_size: int
    curve: list[FleetResult]
    origins: np.ndarray
    waits: np.ndarray  # NaN for a rejected request


def survey_options(trials: Trials, options: Sequence[Answer]) -> list[Survey]:
    """A survey of each option's fleet or, where it has none, of the largest fleet tried."""
    return [_survey(trials, option) for option in options if option.nearby]


def _survey(trials: Trials, option: Answer) -> Survey:
    question = trials.question
    fleet_size = option.fleet_size or option.nearby[-1].fleet_size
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
    curve.sort(key=lambda result: result.fleet_size)
    if option.nearby[-1].outcome.status == "overloaded":
        return Survey(option, fleet_size, curve, np.empty(0, np.int64), np.empty(0))
    return Survey(option, fleet_size, curve, *_trips(question, option.capacity, fleet_size))


def _trips(question: Question, capacity: int | None, fleet_size: int) -> tuple[np.ndarray, ...]:
    origins, waits = [np.empty(0, np.int64)], [np.empty(0)]

    def keep(trips: Trips) -> None:
        if sum(map(len, origins)) < MAX_TRIPS:
            ticks = np.where(
                trips.vehicles == REJECTED, np.nan, trips.pickups - trips.requests.times
            )
            origins.append(np.array(trips.requests.origins, np.int64))
            waits.append(ticks / question.scenario.network.ticks_per_unit)

    run(question.scenario, question.setting(capacity, fleet_size), on_trips=keep)
    return np.concatenate(origins), np.concatenate(waits)
