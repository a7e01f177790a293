"""One try: which bookings it takes out, and whether its result is kept."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, pasted, seldom_called, signed
from ridepool.simulator.routing.draft import (
    UNSERVED,
    Draft,
    assign,
    end_try,
    withdraw,
)
from ridepool.simulator.routing.offers import cheapest_placing, draw
from ridepool.simulator.routing.problem import RoutingProblem
from ridepool.simulator.routing.swapping import swap_rests

FEWEST_TAKEN, MOST_TAKEN = 4, 15
SWAP = 10  # one in so many tries starts with one
ANY_COST = 2**61
TAKEN = np.dtype([("key", "i8"), ("booking", "i4"), ("was_served", "?")], align=True)
SCORE = np.dtype([("unserved", "i8"), ("best_unserved", "i8"), ("best_cost", "i8")])


class SearchState(NamedTuple):
    unserved: np.ndarray  # the bookings, of which `score` has the number
    weights: np.ndarray  # of each booking: how bad it is to leave it out. 0 if it has no part
    taken: np.ndarray  # room for TAKEN records
    score: np.ndarray  # one SCORE record
    chance: np.ndarray  # one number: the state of the random generator


def first_state(bookings: int, generator: np.random.Generator) -> SearchState:
    return SearchState(
        unserved=np.zeros(bookings, np.int32),
        weights=np.zeros(bookings, np.int64),
        taken=np.zeros(MOST_TAKEN, TAKEN),
        score=np.array([(0, bookings + 1, ANY_COST)], SCORE),
        chance=generator.integers(2**64, size=1, dtype=np.uint64),
    )


@inlined
def leave_out(state: SearchState, booking: int) -> None:
    state.unserved[state.score[0]["unserved"]] = booking
    state.score[0]["unserved"] += 1


@pasted
def add_booking(problem: RoutingProblem, draft: Draft, state: SearchState, booking: int) -> None:
    """Where it costs least, if it fits anywhere."""
    is_sound = _put_back(problem, draft, booking, signed(ANY_COST), state.chance[:0])
    end_try(draft, is_sound)
    if not is_sound or draft.vehicles[booking] == UNSERVED:
        draft.vehicles[booking] = UNSERVED
        leave_out(state, booking)


@pasted
def _put_back(
    problem: RoutingProblem, draft: Draft, booking: int, most: int, chance: np.ndarray
) -> bool:
    """If it fits for less than `most`. False if the try must be taken back."""
    best = cheapest_placing(problem, draft, booking, most, chance)
    return best.vehicle == UNSERVED or assign(problem, draft, booking, best[1], best[2], best[3])


@seldom_called
def try_around(
    problem: RoutingProblem, draft: Draft, state: SearchState, centre: int, margin: int
) -> None:
    """It is kept if it leaves less weight out, or as much and costs at most `margin` more."""
    totals, taken = draft.totals[0], state.taken[: _choose(problem, draft, state, centre)]
    allowed = totals["cost"] + margin
    # What is left out may need a vehicle of another kind to take over a route nearby.
    has_choice = len(problem.kinds) > 1 and not problem.rider_price and len(taken) > 0
    near = signed(taken[-1]["booking"]) if has_choice else centre
    is_sound = draw(state.chance, SWAP) > 0 or swap_rests(problem, draft, near, state.chance)
    spare = 0  # the weight that may stay out
    for each in taken:
        if each["was_served"]:
            is_sound = is_sound and withdraw(problem, draft, signed(each["booking"]))
        else:
            spare += state.weights[each["booking"]]
    for each in taken:
        if not is_sound or spare < 0:
            break
        most = ANY_COST if spare else allowed - totals["cost"] + 1
        is_sound = _put_back(problem, draft, signed(each["booking"]), most, state.chance)
        if draft.vehicles[each["booking"]] == UNSERVED:
            spare -= state.weights[each["booking"]]
    is_kept = is_sound and (spare > 0 or (spare == 0 and totals["cost"] <= allowed))
    for each in taken:
        if not (is_kept or each["was_served"]):
            draft.vehicles[each["booking"]] = UNSERVED
    end_try(draft, is_kept)
    if is_kept:
        _list_unserved(draft, state, taken)


@inlined
def _choose(problem: RoutingProblem, draft: Draft, state: SearchState, centre: int) -> int:
    """Lists so many bookings near this one, in the order in which they are to be put back."""
    chance, taken, count = state.chance, state.taken, 0
    wanted = FEWEST_TAKEN + draw(chance, MOST_TAKEN - FEWEST_TAKEN + 1)
    order, skipping = draw(chance, 4), draw(chance, 4)
    for booking in problem.neighbours[centre]:
        if booking < 0 or count == wanted:
            break
        if not state.weights[booking] or (count and draw(chance, 5) < skipping):
            continue
        ends = problem.windows[2 * booking : 2 * booking + 2]
        key = draw(chance, 2**20)
        if order == 0:
            key = signed(problem.ticks_to[ends[1]["place"], ends[0]["place"]])
        elif order == 1:
            key += state.weights[booking] << 20
        index = count
        while index and taken[index - 1]["key"] < key:
            taken[index], index = taken[index - 1], index - 1
        entry, count = taken[index], count + 1
        entry["key"], entry["booking"] = key, booking
        entry["was_served"] = draft.vehicles[booking] != UNSERVED
    return count


@inlined
def _list_unserved(draft: Draft, state: SearchState, taken: np.ndarray) -> None:
    earlier = state.unserved[: state.score[0]["unserved"]]
    state.score[0]["unserved"] = 0
    for booking in earlier:
        if draft.vehicles[booking] == UNSERVED:
            leave_out(state, booking)
    for each in taken:
        if each["was_served"] and draft.vehicles[each["booking"]] == UNSERVED:
            leave_out(state, each["booking"])
