"""For each cell and vehicle, the least that a new visit there could cost.

An offer costs at least what its pick-up alone would, and at least what its drop-off alone would.
So two rows of this table rule out most of a fleet. Driving on only raises the true costs, so a
vehicle's bounds hold until its plan changes, or until the time for which they were made is over.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.simulator.insertion.cells import FARTHEST, STEPS_PER_MEAN_TRIP, MapCells
from ridepool.simulator.insertion.plans import Plans, stands
from ridepool.simulator.insertion.rules import Costs, Rules, shortest_stop
from ridepool.simulator.kernels.filtering import padded

# An entry has a byte for visits on the way, and above it one for visits after the plan's end.
# Each byte is a cost of at most HIGHEST units, plus TOO_LATE if no pick-up could be in time.
HIGHEST, TOO_LATE = 127, 128
UNITS_PER_MEAN_TRIP = 32  # about so many, at the cost of all kinds of time together
LIFETIME = 0.3  # in mean trips. Longer-lived bounds are looser.

# The loops over cells count in 16 bits, so that a vector holds many. With these limits, that is
# enough as long as no tick of driving, a vehicle or a rider costs more than in `balanced`.
MOST_STEPS, MOST_DELAY_COST, NOT_FOUND = 2 * FARTHEST, 8_000, 2**15 - 1
short, byte = (cast(Callable[[Any], int], kind) for kind in (np.int16, np.uint8))
times = np.multiply  # unlike `*`, NumPy's functions don't widen their result


class Sketch(NamedTuple):
    """Room for one vehicle's bounds, per cell."""

    costs: np.ndarray  # on the way
    waits: np.ndarray  # until it could be there on the way
    entries: np.ndarray


class CostBounds(NamedTuple):
    cells: MapCells
    lifetime: int  # ticks
    unit_bits: int  # a unit of cost is 2**unit_bits steps
    table: np.ndarray  # [cell, vehicle]
    expiry: np.ndarray  # per vehicle: its bounds hold until its `time` is past this
    sketch: Sketch


def empty_bounds(cells: MapCells, rules: Rules, fleet_size: int) -> CostBounds:
    # Rows of an odd number of cache lines don't compete for the same places in the cache.
    width = padded(fleet_size) + 32
    return CostBounds(
        cells,
        lifetime=round(LIFETIME * (STEPS_PER_MEAN_TRIP * cells.step + rules.stop_ticks)),
        unit_bits=(sum(rules.costs) * STEPS_PER_MEAN_TRIP // UNITS_PER_MEAN_TRIP).bit_length() - 1,
        table=np.zeros((cells.size, width), np.int16),
        expiry=np.full(fleet_size, -1),
        sketch=Sketch(*np.zeros((3, cells.size), np.int16)),
    )


@inlined
def renew(bounds: CostBounds, rules: Rules, plans: Plans, number: int) -> None:
    vehicle, plan, sketch = plans.vehicles[number], plans.visits[number], bounds.sketch
    expiry = bounds.expiry[number] = vehicle["time"] + (0 if stands(vehicle) else bounds.lifetime)
    for cell in range(bounds.cells.size):
        sketch.costs[cell] = sketch.waits[cell] = NOT_FOUND
    node, leaving, seats = vehicle["node"], vehicle["time"], vehicle["seats"]
    for place in range(vehicle["visit_count"]):
        visit = plan[place]
        # A stop that is delayed into slower traffic takes less driving time, and makes up a little.
        delay = rules.stop_ticks - rules.stop_spread * (vehicle["visit_count"] - place)
        may_board = seats < rules.capacity or rules.measures_delay
        if may_board and visit["time"] + delay <= visit["latest"]:
            _allow_new_stop(bounds, rules.costs, node, leaving, visit, delay, expiry)
        _allow_shared_stop(bounds, rules.costs, visit, expiry)
        node, leaving, seats = visit["stop"], visit["time"] + shortest_stop(rules), visit["seats"]
    # A vehicle that drives without a plan loses nothing by it, and may get this much nearer.
    drift = 0 if vehicle["visit_count"] else expiry - leaving
    _finish_draft(bounds, rules, node, leaving - expiry, drift)
    for cell in range(bounds.cells.size):
        bounds.table[cell, np.uint64(number)] = sketch.entries[cell]


@inlined
def _allow_new_stop(
    bounds: CostBounds, costs: Costs, node: int, leaving: int, visit: Any, delay: int, expiry: int
) -> None:
    """Between leaving a node and a visit, which it delays by `delay` plus its detour."""
    to_cells, from_cells = bounds.cells.steps_to[node], bounds.cells.steps_from[visit["stop"]]
    sketch, start, stop = bounds.sketch, _start(bounds, leaving - expiry), _steps(bounds, delay)
    less_the_leg = _steps(bounds, min(leaving - visit["time"], 0))
    longest_detour = _steps(bounds, visit["latest"] - visit["time"] - delay)
    driving, rider, per_step = short(costs.driving), short(costs.rider), short(visit["delay_cost"])
    longest_delay = short(MOST_DELAY_COST // max(per_step, 1))
    for cell in range(len(to_cells)):
        detour = _not_negative(to_cells[cell] + from_cells[cell] + less_the_leg)
        wait = _not_negative(start + to_cells[cell])
        delayed = min(_not_negative(detour + stop), longest_delay)
        cost = short(times(driving, detour) + times(per_step, delayed) + times(rider, wait))
        unless_it_fits = short(0 if detour <= longest_detour else NOT_FOUND)
        sketch.costs[cell] = min(sketch.costs[cell], max(cost, unless_it_fits))
        sketch.waits[cell] = min(sketch.waits[cell], max(wait, unless_it_fits))


@inlined
def _allow_shared_stop(bounds: CostBounds, costs: Costs, visit: Any, expiry: int) -> None:
    """A new visit at the stop of another costs only the rider's time."""
    cell, sketch = bounds.cells.of_stop[visit["stop"]], bounds.sketch
    wait = _not_negative(_steps(bounds, visit["time"] - expiry))
    sketch.costs[cell] = min(sketch.costs[cell], costs.rider * wait)
    sketch.waits[cell] = min(sketch.waits[cell], wait)


@inlined
def _finish_draft(
    bounds: CostBounds, rules: Rules, node: int, until_leaving: int, drift: int
) -> None:
    """Add the visits after the plan's end at `node`, and make the entries."""
    to_cells, costs, sketch = bounds.cells.steps_to[node], rules.costs, bounds.sketch
    start, less_the_drift = _start(bounds, until_leaving), _steps(bounds, -drift)
    longest_wait, bits = _steps(bounds, rules.wait_ticks), short(bounds.unit_bits)
    stopping = short(min(costs.vehicle * _steps(bounds, shortest_stop(rules)), MOST_STEPS))
    per_step, rider = short(costs.driving + costs.vehicle), short(costs.rider)
    for cell in range(len(to_cells)):
        wait = _not_negative(start + to_cells[cell])
        cost = times(per_step, _not_negative(to_cells[cell] + less_the_drift)) + times(rider, wait)
        on_the_way = _as_byte(sketch.costs[cell], bits, sketch.waits[cell] > longest_wait)
        sketch.entries[cell] = (
            on_the_way | _as_byte(short(cost + stopping), bits, wait > longest_wait) << 8
        )


@inlined
def _steps(bounds: CostBounds, ticks: int) -> int:
    return short(min(max(ticks // bounds.cells.step, -MOST_STEPS), MOST_STEPS))


@inlined
def _start(bounds: CostBounds, ticks: int) -> int:
    """So few steps that no wait from then on is more than MOST_STEPS."""
    return min(_steps(bounds, ticks), short(MOST_STEPS - FARTHEST))


@inlined
def _not_negative(steps: int) -> int:
    return max(short(steps), short(0))


@inlined
def _as_byte(cost: int, unit_bits: int, is_too_late: bool) -> int:
    return short(min(np.right_shift(cost, unit_bits), short(HIGHEST)) | (TOO_LATE * is_too_late))


@inlined
def unit_of(bounds: CostBounds) -> int:
    return bounds.cells.step << bounds.unit_bits


@inlined
def bound_offers(
    bounds: CostBounds, rules: Rules, booking: Any, now: int, least: np.ndarray
) -> int:
    """Fill in each vehicle's least cost for a booking; over HIGHEST if it cannot be in time.

    These are units above the cost that is returned, which is that of a direct ride from now.
    """
    at_origin = bounds.table[bounds.cells.of_stop[booking["origin"]]]
    at_destination = bounds.table[bounds.cells.of_stop[booking["destination"]]]
    costs, ride, unit = rules.costs, shortest_stop(rules) + booking["direct"], unit_of(bounds)
    # After a plan's end, the whole ride adds to the vehicle's work.
    work = byte(min((costs.driving * booking["direct"] + costs.vehicle * ride) // unit, HIGHEST))
    own_ride = byte(min(-(-costs.rider * ride // unit), HIGHEST))
    for number in range(len(least)):
        on_the_way, at_the_end = byte(at_origin[number]), byte(at_origin[number] >> 8)
        appended = max(at_the_end, min(np.add(at_the_end, work), byte(HIGHEST)))
        entry = at_destination[number]
        dropoff = min(byte(entry & HIGHEST), byte(entry >> 8 & HIGHEST))
        least[number] = max(min(on_the_way, appended), byte(max(dropoff, own_ride) - own_ride))
    return costs.rider * (now + ride - booking["time"])
