"""`ridepool.predict`: p_delay for a network and its demand, without simulating the seat limit."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ridepool.api.keywords import log_notes, open_with_keywords, with_keywords
from ridepool.base.errors import InputError, named
from ridepool.base.values import ARRIVALS, FLEET_SIZE, METHOD
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import Scenario
from ridepool.theory.batch_queue import MAX_SEATS, stable_queue
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import measured_drop_offs, solve_mean_field
from ridepool.theory.published import published_p_delay
from ridepool.theory.unlimited_run import LEAST_EFFICIENCY, RidersMet

if TYPE_CHECKING:
    from pandas import DataFrame

LARGE_FLEET, REQUESTS_PER_VEHICLE, FEWEST_REQUESTS = 500, 400, 50_000
NEGLIGIBLE = 0.001  # of p_delay


@dataclass(frozen=True)
class Prediction:
    p_delay: float  # share of requests whose best offer the seat limit changes
    effective_fleet_share: float  # B_eff / B
    effective_load: float  # x_eff: new riders per vehicle and node
    mean_hops: float
    p_dropoff_first: float  # p₁
    p_dropoff_later: float  # p∞
    published_p_delay: float | None  # as the paper computed it; None unless asked for
    p_delay_by_capacity: dict[int, float] | None = None  # from the same unlimited run


@with_keywords(TownOptions.options)
def predict(
    network: Any,
    *,
    load: float,
    capacity: int,
    arrivals: str = "regular",
    demand: "str | Path | DataFrame | Sequence[Any] | None" = None,
    drop_offs: tuple[float, float] | None = None,
    published: bool = False,
    method: Literal["mean-field", "unlimited-run"] = "mean-field",
    fleet_size: int | None = None,
    **options: Any,
) -> Prediction:
    """Estimate p_delay under the paper's dispatcher, without simulating the seat limit.

    `network` and `demand` are as for `simulate`. The `mean-field` is for a large fleet, whose
    vehicles reach a node at `regular` or `exponential` intervals. `drop_offs` is a simulation's
    `(p_dropoff_first, p_dropoff_later)`; by default both are counted from shortest paths. Where
    the theory has no steady state or doesn't converge, this raises an `InputError`. The method
    `unlimited-run` is more accurate. It briefly simulates `fleet_size` vehicles, or else 500, with
    unlimited seats. The options of a town's files are:
    """
    load, capacity = stable_queue(load, capacity)
    check_method(method, arrivals, drop_offs, published, fleet_size)
    scenario = open_with_keywords(network, demand, options)
    log_notes([scenario], network)
    if method == "unlimited-run":
        return _from_unlimited_run(scenario, load, capacity, fleet_size)
    chances = counted_drop_offs(scenario) if drop_offs is None else measured_drop_offs(drop_offs)
    state = solve_mean_field(load, capacity, chances, arrivals)
    return Prediction(
        p_delay=state.p_delay,
        effective_fleet_share=1 - state.p_delay,
        effective_load=state.effective_load,
        mean_hops=chances.mean_hops,
        p_dropoff_first=chances.first,
        p_dropoff_later=chances.later,
        published_p_delay=published_p_delay(state) if published else None,
    )


def check_method(
    method: str, arrivals: str, drop_offs: object, published: bool, fleet_size: object
) -> None:
    METHOD.parse("method", method)
    given = {
        ("arrivals", "mean-field"): ARRIVALS.parse("arrivals", arrivals) != "regular",
        ("drop_offs", "mean-field"): drop_offs is not None,
        ("published", "mean-field"): published,
        ("fleet_size", "unlimited-run"): fleet_size is not None,
    }
    for (option, its_method), is_given in given.items():
        if is_given and method != its_method:
            raise InputError(f"{named(option)} needs {named('method', its_method)}.")


def _from_unlimited_run(
    scenario: Scenario, load: float, capacity: int, fleet_size: int | None
) -> Prediction:
    from ridepool.api.simulating import simulate  # slow to import

    if scenario.day or not scenario.demand.is_steady:
        raise InputError("An unlimited run needs a steady demand, without periods or a replay.")
    vehicles = FLEET_SIZE.parse("fleet_size", LARGE_FLEET if fleet_size is None else fleet_size)
    requests = max(REQUESTS_PER_VEHICLE * vehicles, FEWEST_REQUESTS)
    outcome = simulate(scenario, fleet_size=vehicles, load=load, requests=requests)
    if outcome.efficiency and outcome.efficiency < LEAST_EFFICIENCY:
        logging.getLogger("ridepool").warning(
            "note: This fleet is small for the network: its efficiency is %.2f with unlimited "
            "seats. The estimate is fitted to %s and more, and can be far off below that.",
            outcome.efficiency,
            LEAST_EFFICIENCY,
        )
    met = RidersMet(*(getattr(outcome, name) for name in RidersMet._fields))
    chances = measured_drop_offs((outcome.p_dropoff_first, outcome.p_dropoff_later))
    every = {seats: met.p_delay(seats) for seats in range(math.floor(load) + 1, MAX_SEATS + 1)}
    return Prediction(
        p_delay=every[capacity],
        effective_fleet_share=1 - every[capacity],
        effective_load=load / chances.mean_hops,
        mean_hops=chances.mean_hops,
        p_dropoff_first=chances.first,
        p_dropoff_later=chances.later,
        published_p_delay=None,
        p_delay_by_capacity=dict(takewhile(lambda each: each[1] >= NEGLIGIBLE, every.items())),
    )
