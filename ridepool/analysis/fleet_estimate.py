"""The fleet that the scaling law E = f(B_eff / B½) requires for a target efficiency."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ridepool.analysis.threshold import log_odds, smallest_passing
from ridepool.base.errors import InputError
from ridepool.base.values import FLEET_SIZE, LOAD
from ridepool.model.scenario import Scenario
from ridepool.theory.batch_queue import MAX_SEATS
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import DropOffs, solve_mean_field
from ridepool.theory.path_cover import counted_half_fleet_size

# f(u) = 1 / (1 + u^−a) meets the universal function at ½ and ¾. docs/theory.md gives its error.
CLOSED_FORM_EXPONENT = 0.9
CLOSED_FORM_RANGE = (0.3, 0.9)  # of efficiencies
MIN_UNIVERSAL_LOAD = 1
MAX_PILOT_RUNS = 4
PILOT_TOLERANCE = 0.05
HOPELESS_USAGE = 0.99  # load over capacity, beyond which B_eff is next to nothing

DelayEstimate = Callable[[int, float], float]  # p_delay by fleet size and load


class FleetEstimate(NamedTuple):
    fleet_size: int | None
    p_delay: float | None = None
    half_fleet_size: float | None = None
    extrapolated: bool = False
    note: str | None = None


def closed_form(scaled_fleet_size: float) -> float:
    """The universal function f at B_eff / B½, for use without a study."""
    return 1 / (1 + scaled_fleet_size**-CLOSED_FORM_EXPONENT)


def closed_form_inverse(efficiency: float) -> float:
    return math.exp(log_odds(efficiency) / CLOSED_FORM_EXPONENT)


def fewest_stable(offered_load: float, capacity: int | None) -> int:
    """The smallest fleet whose load, `offered_load` / B, is below its capacity."""
    return math.floor(round(offered_load / min(capacity or math.inf, LOAD.highest), 9)) + 1


def first_trial(counted: FleetEstimate, offered_load: float, capacity: int | None) -> int:
    """A fleet to simulate first, given the estimate from counting paths.

    The count gives B½ at high loads, which is about twice that at usual ones, and on real streets
    far more. Large fleets cost the most to simulate, but so do those next to overload.
    """
    half_estimate = (counted.fleet_size or math.inf) / 2
    clear_of_overload = 1.2 * fewest_stable(offered_load, capacity)
    return math.ceil(max(min(half_estimate, 1.5 * offered_load), clear_of_overload))


def mean_field_delay(capacity: int | None, drop_offs: DropOffs, arrivals: str) -> DelayEstimate:
    def p_delay(_fleet_size: int, load: float) -> float:
        if capacity is None or (capacity > MAX_SEATS and load < MAX_SEATS / 4):
            return 0.0
        if load > HOPELESS_USAGE * capacity:
            return 1.0
        return solve_mean_field(load, capacity, drop_offs, arrivals).p_delay

    return p_delay


def required_fleet(
    offered_load: float,
    capacity: int | None,
    scaled_fleet_size: float,
    half_fleet_size: Callable[[float], float],
    delay_estimate: DelayEstimate,
) -> FleetEstimate:
    """The paper's iteration: the smallest B with (1 − p_delay) B ≥ `scaled_fleet_size` · B½(x).

    `offered_load` is λ⟨l⟩/v, so that x, and with it p_delay and B½, changes with the fleet.
    """

    @cache
    def p_delay(fleet_size: int) -> float:
        return delay_estimate(fleet_size, offered_load / fleet_size)

    def margin(fleet_size: int) -> float:
        needed = scaled_fleet_size * half_fleet_size(offered_load / fleet_size)
        effective = (1 - p_delay(fleet_size)) * fleet_size
        return math.log(effective / needed) if effective > 0 else -math.inf

    lowest = fewest_stable(offered_load, capacity)
    start = max(scaled_fleet_size * half_fleet_size(math.inf), 1.5 * lowest)
    try:
        fleet_size = smallest_passing(margin, start, lowest, FLEET_SIZE.highest)
    except InputError as error:
        return FleetEstimate(None, note=str(error))
    if fleet_size is None:
        return FleetEstimate(
            None, note=f"The scaling law needs over {FLEET_SIZE.highest:,} vehicles."
        )
    return FleetEstimate(
        fleet_size, p_delay(fleet_size), half_fleet_size(offered_load / fleet_size)
    )


def estimate_fleet(
    scenario: Scenario,
    rate: float,
    capacity: int | None,
    target_efficiency: float,
    unlimited_efficiency: Callable[[int], float | None] | None = None,
) -> FleetEstimate:
    """The scaling law's fleet without a study, from the closed form of f.

    `unlimited_efficiency(B)` briefly simulates B vehicles with unlimited seats at this rate, which
    gives B½ at their load. It is called a few times. Without it, B½ is counted from paths.
    """
    offered_load = scenario.load_at(rate, 1)
    scaled = closed_form_inverse(target_efficiency)
    counted, drop_offs = _counted(scenario)
    half_by_load: dict[float, float] = {}

    def half_fleet_size(load: float) -> float:
        if not half_by_load:
            return counted
        loads = sorted(half_by_load)
        return float(np.interp(load, loads, [half_by_load[known] for known in loads]))

    def solve() -> FleetEstimate:
        delay = mean_field_delay(capacity, drop_offs, "exponential")
        return required_fleet(offered_load, capacity, scaled, half_fleet_size, delay)

    estimate = solve()
    pilot = first_trial(estimate, offered_load, capacity)
    while (
        unlimited_efficiency and pilot <= FLEET_SIZE.highest and len(half_by_load) < MAX_PILOT_RUNS
    ):
        efficiency = unlimited_efficiency(pilot)
        if efficiency is None:
            break
        half_by_load[offered_load / pilot] = pilot / closed_form_inverse(efficiency)
        estimate = solve()
        pilot = estimate.fleet_size or pilot
        if min(abs(offered_load / load / pilot - 1) for load in half_by_load) < PILOT_TOLERANCE:
            break
    return _with_caveats(estimate, offered_load, target_efficiency)


@lru_cache(maxsize=1)  # one scenario is asked about for several capacities in a row
def _counted(scenario: Scenario) -> tuple[float, DropOffs]:
    return counted_half_fleet_size(scenario), counted_drop_offs(scenario)


def _with_caveats(estimate: FleetEstimate, offered_load: float, target: float) -> FleetEstimate:
    lowest, highest = CLOSED_FORM_RANGE
    if estimate.fleet_size is None:
        return estimate
    if not lowest <= target <= highest:
        note = f"The scaling law is extrapolated beyond efficiencies of {lowest} to {highest}."
    elif offered_load / estimate.fleet_size < MIN_UNIVERSAL_LOAD:
        note = f"The scaling law is extrapolated below a load of {MIN_UNIVERSAL_LOAD}."
    else:
        return estimate
    return estimate._replace(extrapolated=True, note=note)
