"""The shifts that cover a need in the fewest paid hours, by integer programming.

For each step of the day, the variables count the shifts that have started by then, and those that
have ended. The first to start is the first to end, so a limit on their lengths ties each count to
one other. That keeps the model small on any grid. Breaks are counted likewise.
"""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ridepool.base.clock import DAY, Steps, value_at
from ridepool.base.errors import InputError
from ridepool.sizing.answer import Shift, ShiftRules

FINEST_STEP = 300  # seconds between the times at which shifts may start, where there is a choice
LEAST_WORK = 5_400  # before a break and after it, where the limits allow that
# Breaks and a price for vehicles make the model hard, so that search is cut short. A limit on time
# would differ by machine.
MOST_NODES, HARD_GAP = 20, 0.025
HALF = 0.5001  # so that the solver's last digits do not decide a rounding
SHORTFALL_PRICE = 1_000  # paid steps, for a vehicle that is missing for one


class ShiftPrices(NamedTuple):
    steps: np.ndarray | float = 1  # of a shift, in each step
    vehicle: float = 0  # of each that is out at the peak


class Coverage(NamedTuple):
    shifts: list[tuple[int, int, int | None]]  # seconds from the first step: start, end and break
    at_work: np.ndarray  # in each step


def covering_shifts(schedule: Steps[int], rules: ShiftRules, opens: int) -> tuple[Shift, ...]:
    """Shifts may run past midnight. They are in the order of a day that opens at `opens`."""
    step = math.gcd(DAY, *(time - opens for time, _ in schedule))
    step = math.gcd(step, FINEST_STEP * math.ceil(rules.shortest / FINEST_STEP))
    step = math.gcd(step, FINEST_STEP * int((rules.longest or 0) // FINEST_STEP))
    step = max(step, FINEST_STEP) if step % FINEST_STEP else step
    times = range(opens, opens + DAY, step)
    needed = [max(value_at(schedule, at) for at in range(t, t + step, 60)) for t in times]
    return counted_shifts([at[:2] for at in cover(np.array(needed), rules).shifts], opens)


def counted_shifts(spans: list[tuple[int, int]], opens: int) -> tuple[Shift, ...]:
    """From seconds after the opening."""
    counts = sorted(Counter(spans).items())
    return tuple(Shift((opens + start) % DAY, (opens + end) % DAY, n) for (start, end), n in counts)


def cover(
    needed: np.ndarray,
    rules: ShiftRules,
    lead: int = 0,
    tail: int = 0,
    most: int | None = None,
    prices: ShiftPrices | None = None,
) -> Coverage:
    """Of the equal steps of a day. A shift's first `lead` steps and its last `tail` do not count.

    With at `most` so many vehicles, it comes as near as it can.
    """
    model, step = _Model(len(needed)), DAY // len(needed)
    # Without a longest, a shift of twice the shortest length or more is split at no cost.
    shortest = math.ceil(rules.shortest / step)
    longest = min(int((rules.longest or (2 * shortest - 1) * step) // step), len(needed))
    added = max(math.ceil(rules.shortest) - longest * step, 0)  # if no length is on the grid
    shortest, rest = min(shortest, longest), math.ceil(rules.break_length / step)
    tail = min(tail, shortest - 1 - (lead := min(lead, shortest // 2)))
    # The most steps of a shift without a break, up to a break, and from its start to the end.
    unbroken, before, after = (
        int(min(rules.break_after + more, DAY) // step)
        for more in (-added, 0, rules.break_length - added)
    )
    least = min(LEAST_WORK // step, before, after - rest, (max(shortest, unbroken + 1) - rest) // 2)
    if shortest > max(unbroken, before + after):
        raise InputError(
            "Shifts start at quarter hours, so these lengths leave no time for a break."
        )

    chains = []
    if shortest <= unbroken:
        chains.append(model.chain([(shortest, min(longest, unbroken))]))
    if longest > unbroken:
        chains.append(model.chain([(least, before), (rest + least, after)]))
        model.tie(chains[-1][0], chains[-1][-1], max(shortest, unbroken + 1), longest)
    out = sum(model.count(at[0]) - model.count(at[-1]) for at in chains)
    at_work = sum(model.count(at[0], -lead) - model.count(at[-1], tail) for at in chains)
    at_work -= sum(model.count(at[1]) - model.count(at[1], -rest) for at in chains if at[2:])
    values = model.solve(chains, out, at_work, needed, most, prices or ShiftPrices())

    shifts: list[tuple[int, int, int | None]] = []
    for chain in chains:
        start, *rests, end = (model.times(values, event, chain[0]) * step for event in chain)
        breaks = rests[0].tolist() if rests else [None] * len(start)
        shifts += zip(start.tolist(), (end + added).tolist(), breaks, strict=True)
    return Coverage(shifts, at_work @ values)


class _Model:
    """An event has a count for each step. A chain of events has one more: its shifts in a day."""

    EVENTS = 5  # starts and ends without a break, and starts, breaks and ends with one

    def __init__(self, steps: int) -> None:
        self._steps, self._size = steps, (self.EVENTS + 1) * steps + 3
        self._totals: list[int] = []  # for each event, the variable with its chain's shifts
        self._at_least_zero: list[Any] = []

    def chain(self, gaps: list[tuple[int, int]]) -> list[int]:
        """Events that follow each other by so many steps, at least and at most."""
        events = list(range(len(self._totals), len(self._totals) + len(gaps) + 1))
        self._totals += [self._size - 1 - bool(self._totals)] * len(events)
        self._at_least_zero += [self.count(event, 1) - self.count(event) for event in events]
        for event, gap in zip(events, gaps, strict=False):
            self.tie(event, event + 1, *gap)
        return events

    def tie(self, first: int, second: int, least: int, most: int) -> None:
        self._at_least_zero.append(self.count(first) - self.count(second, least))
        self._at_least_zero.append(self.count(second, most) - self.count(first))

    def count(self, event: int, later: int = 0) -> Any:
        """The matrix that gives it for so many steps after each."""
        rows = np.arange(self._steps)
        days, steps = np.divmod(rows + later, self._steps)
        columns = np.append(event * self._steps + steps, 0 * rows + self._totals[event])
        entries = np.append(0 * rows + 1, days), (np.tile(rows, 2), columns)
        return sparse.csr_array(entries, shape=(self._steps, self._size))

    def solve(
        self,
        chains: list[list[int]],
        out: Any,
        at_work: Any,
        needed: np.ndarray,
        most: int | None,
        prices: ShiftPrices,
    ) -> np.ndarray:
        steps, size, peak = self._steps, self._size, self._size - 3
        missing = sparse.eye_array(steps, size, k=self.EVENTS * steps)
        at_peak = sparse.csr_array((np.ones(steps), (range(steps), [peak] * steps)), (steps, size))
        costs = np.full(steps, prices.steps) @ out + SHORTFALL_PRICE * missing.sum(axis=0)
        costs[peak] = prices.vehicle
        upper = np.full(size, shifts := 2 * needed.sum())  # without one, HiGHS can take seconds
        # Of equally cheap plans, one with few shifts is easier to staff.
        costs[-2:] += 1 / (1 + needed.sum())
        upper[len(self._totals) * steps : peak], upper[peak] = 0, min(most or shifts, shifts)
        upper[self.EVENTS * steps : peak] = 0 if most is None else needed
        lower = np.where(np.arange(size) < len(self._totals) * steps, -shifts, 0)
        firsts = [self.count(chain[0], -1)[[0]] for chain in chains]  # none has started before
        has_breaks = len(chains[-1]) > 2
        constraints = [
            LinearConstraint(sparse.vstack([*self._at_least_zero, at_peak - out]), lb=0),
            LinearConstraint(at_work + missing, lb=needed),
            LinearConstraint(sparse.vstack(firsts), 0, 0),
        ]
        is_hard = has_breaks or prices.vehicle > 0

        def search(lower: np.ndarray, upper: np.ndarray, is_whole: bool = True) -> Any:
            options = {"mip_rel_gap": HARD_GAP * is_hard, "node_limit": MOST_NODES}
            limits = {"bounds": Bounds(lower, upper), "constraints": constraints}
            return milp(costs, integrality=is_whole, options=options, **limits)

        # With the breaks rounded from a plan of fractions, the rest is ten times as quick.
        if has_breaks and (loose := search(lower, upper, is_whole=False)).success:
            is_break = np.arange(size) // steps == chains[-1][1]
            found = search(*np.where(is_break, np.floor(loose.x + HALF), [lower, upper]))
            if found.x is not None and sum(missing @ (found.x - loose.x)) < HALF:
                return np.rint(found.x).astype(np.int64)
        found = search(lower, upper)
        if found.x is None or not (found.success or is_hard):
            raise InputError(f"No shifts were found with these lengths. {found.message}")
        return np.rint(found.x).astype(np.int64)

    def times(self, values: np.ndarray, event: int, start: int) -> np.ndarray:
        """The steps at which it occurs, for the shifts that start within the day."""
        counts = np.concatenate([self.count(event, day * self._steps) @ values for day in range(2)])
        return np.searchsorted(counts, np.arange(values[self._totals[start]]) + 1)
