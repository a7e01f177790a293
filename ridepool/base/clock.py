"""Times of day, as seconds after midnight, and values that change with them."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import TypeVar

HOUR, DAY = 3_600, 86_400

Value = TypeVar("Value", int, float)
# Each value holds from its time of day until the next one's, and the last until the first's.
Steps = tuple[tuple[int, Value], ...]


def clock_text(seconds: float, with_seconds: bool = False) -> str:
    """Such as `07:30`. Unless asked for, seconds show only where there are any."""
    minutes, second = divmod(round(seconds) % DAY, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{second:02}" * bool(second or with_seconds)


def value_at(steps: Steps[Value], seconds: int) -> Value:
    return steps[bisect_right(steps, seconds % DAY, key=lambda step: step[0]) - 1][1]


def hours_between(steps: Steps[int], start: int, end: int) -> float:
    """Weighted by the value, for at most a day."""
    edges = sorted({start, end, *(min(start + (time - start) % DAY, end) for time, _ in steps)})
    return sum(value_at(steps, since) * (until - since) for since, until in pairwise(edges)) / HOUR


def plain_steps(steps: Iterable[tuple[int, Value]]) -> Steps[Value]:
    """In their one form: from midnight on, and with a step only where the value changes."""
    ordered = tuple(sorted((time % DAY, value) for time, value in steps))
    plain = [(0, value_at(ordered, 0))]
    for time, value in ordered:
        if value != plain[-1][1]:
            plain.append((time, value))
    return tuple(plain)
