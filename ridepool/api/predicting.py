"""`ridepool.predict`: p_delay, B½ and the required fleet, without simulating the seat limit."""

import logging
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ridepool.analysis.fleet_estimate import FleetEstimate, closed_form_inverse, estimate_fleet
from ridepool.api.keywords import log_notes, open_with_keywords, with_keywords
from ridepool.base.errors import InputError, named
from ridepool.base.values import ARRIVALS, FLEET_SIZE, METHOD, RATE, Share, Whole, refusal
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.outcome import Outcome
from ridepool.theory.batch_queue import MAX_SEATS, stable_queue
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import measured_drop_offs, solve_mean_field
from ridepool.theory.path_cover import counted_half_fleet_size
from ridepool.theory.published import published_p_delay
from ridepool.theory.unlimited_run import LEAST_EFFICIENCY, RidersMet

if TYPE_CHECKING:
    from pandas import DataFrame

LARGE_FLEET, REQUESTS_PER_VEHICLE, FEWEST_REQUESTS = 500, 400, 50_000
LARGEST_SECOND_FLEET = 1_000
NEGLIGIBLE = 0.001  # of p_delay
# On the paper's networks. docs/validation.md has the measurements.
_TRUST = {
    "mean-field": {
        "p_delay": "For a large fleet. It is off by about 0.07, and by more near overload.",
        "half_fleet_size": "For high loads. It is off by -31% to +67%, and too high at low loads.",
        "required_fleet_size": (
            "It rests on that B½, and is 85% too high on average, from -7% to +243%. The method "
            "unlimited-run comes much nearer."
        ),
    },
    "unlimited-run": {
        "p_delay": "It is off by about 0.025 in a large fleet, and by up to 0.2 on real streets.",
        "half_fleet_size": "For this load. It is within 4%.",
        "required_fleet_size": "It is off by 5% on average, from -7% to +11%.",
    },
}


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
    _: KW_ONLY
    half_fleet_size: float | None = None  # B½: counted, or from the unlimited run
    required_fleet_size: int | None = None  # for the rate and the efficiency
    load: float | None = None  # to which p_delay applies
    trust: dict[str, str] = field(default_factory=dict)  # how far each estimate may be off


@with_keywords(TownOptions.options)
def predict(
    network: Any,
    *,
    load: float | None = None,
    capacity: int,
    arrivals: str = "regular",
    demand: "str | Path | DataFrame | Sequence[Any] | None" = None,
    drop_offs: tuple[float, float] | None = None,
    published: bool = False,
    method: Literal["mean-field", "unlimited-run"] = "mean-field",
    fleet_size: int | None = None,
    rate: float | None = None,
    efficiency: float | str | None = None,
    **options: Any,
) -> Prediction:
    """Estimate p_delay and B½ under the paper's dispatcher, without simulating the seat limit.

    Give a `load`, or else a `rate` and a target `efficiency`, which also give the required fleet.
    `network` and `demand` are as for `simulate`. The `mean-field` is for a large fleet, whose
    vehicles reach a node at `regular` or `exponential` intervals. `drop_offs` is a simulation's
    `(p_dropoff_first, p_dropoff_later)`; by default both are counted from shortest paths. Where
    the theory has no steady state or doesn't converge, this raises an `InputError`. The method
    `unlimited-run` is more accurate. It briefly simulates `fleet_size` vehicles, or else 500, with
    unlimited seats. The options of a town's files are:
    """
    check_demand(load, capacity, rate, efficiency, fleet_size)
    check_method(method, arrivals, drop_offs, published, fleet_size)
    scenario = open_with_keywords(network, demand, options)
    log_notes([scenario], network)
    trust = dict(_TRUST[method])
    if load is None:
        rate, seats = RATE.parse("rate", rate), Whole(1, MAX_SEATS).parse("capacity", capacity)
        target = Share().parse("efficiency", efficiency)
        fleet = _required_fleet(scenario, rate, seats, target, method)
        required = fleet_size = fleet.fleet_size
        if fleet_size is None:
            raise InputError(str(fleet.note))
        load = scenario.load_at(rate, fleet_size)
        trust["required_fleet_size"] += f" {fleet.note}" * bool(fleet.note)
    else:
        required = None
        del trust["required_fleet_size"]
    load, capacity = stable_queue(load, capacity)
    if method == "unlimited-run":
        found = _from_unlimited_run(scenario, load, capacity, fleet_size)
    else:
        found = _from_mean_field(scenario, load, capacity, arrivals, drop_offs, published)
    return replace(found, required_fleet_size=required, load=load, trust=trust)


def _required_fleet(
    scenario: Scenario, rate: float, capacity: int, target: float, method: str
) -> FleetEstimate:
    def unlimited_efficiency(fleet_size: int) -> float | None:
        return _unlimited_run(scenario, fleet_size, scenario.load_at(rate, fleet_size)).efficiency

    pilot = unlimited_efficiency if method == "unlimited-run" else None
    return estimate_fleet(scenario, rate, capacity, target, pilot)


def _from_mean_field(
    scenario: Scenario,
    load: float,
    capacity: int,
    arrivals: str,
    drop_offs: tuple[float, float] | None,
    published: bool,
) -> Prediction:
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
        half_fleet_size=counted_half_fleet_size(scenario),
    )


def check_demand(load: Any, capacity: Any, rate: object, efficiency: object, fleet: object) -> None:
    if (load is None) == (rate is None) or (rate is None) != (efficiency is None):
        either = f"{named('load')}, or {named('rate')} and {named('efficiency')}"
        raise InputError(f"Give either {either}.")
    if load is not None:
        stable_queue(load, capacity)
    elif fleet is not None:
        raise InputError(f"{named('fleet_size')} needs {named('load')}: a rate asks for the fleet.")
    elif Share().parse("efficiency", efficiency) == 1:
        raise refusal("efficiency", "below 1, which no fleet reaches", efficiency)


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


def _unlimited_run(scenario: Scenario, fleet_size: int, load: float) -> Outcome:
    from ridepool.api.simulating import simulate  # slow to import

    if scenario.day or not scenario.demand.is_steady:
        raise InputError("An unlimited run needs a steady demand, without periods or a replay.")
    requests = max(REQUESTS_PER_VEHICLE * fleet_size, FEWEST_REQUESTS)
    return simulate(scenario, fleet_size=fleet_size, load=load, requests=requests)


def _from_unlimited_run(
    scenario: Scenario, load: float, capacity: int, fleet_size: int | None
) -> Prediction:
    vehicles = FLEET_SIZE.parse("fleet_size", LARGE_FLEET if fleet_size is None else fleet_size)
    outcome = _unlimited_run(scenario, vehicles, load)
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
        half_fleet_size=_half_fleet_size(scenario, vehicles, load, outcome),
    )


def _half_fleet_size(scenario: Scenario, vehicles: int, load: float, run: Outcome) -> float:
    """The universal function is exact only at ½, so a second run has the fleet that is near it."""
    nearer = round(vehicles / closed_form_inverse(run.efficiency or 0.5))
    nearer = min(max(nearer, 1), LARGEST_SECOND_FLEET)
    return nearer / closed_form_inverse(_unlimited_run(scenario, nearer, load).efficiency or 0.5)
