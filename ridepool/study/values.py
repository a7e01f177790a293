"""The values of one axis of a sweep: a number, a list, a range, or these for each network."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from ridepool.base.errors import InputError, did_you_mean, quoted
from ridepool.base.values import Kind, Number, Whole

MAX_RANGE = 100_000
_RANGE_KEYS = ("from", "to", "step", "count", "factor")

Value = TypeVar("Value", bound=float | None)


@dataclass(frozen=True)
class Axis(Generic[Value]):
    """Distinct values in ascending order, so that their order in the config plays no part."""

    shared: tuple[Value, ...] = ()
    by_network: tuple[tuple[str, tuple[Value, ...]], ...] = ()

    def on(self, network: str) -> tuple[Value, ...]:
        return self.shared or dict(self.by_network)[network]


def read_axis(name: str, kind: Kind, written: object) -> Axis[Any]:
    check, whole = partial(kind.parse, name), isinstance(kind, Whole)

    def values(part: object) -> tuple[Any, ...]:
        found: set[Any] = set()
        for item in part if isinstance(part, list) else [part]:
            found.update(
                map(
                    check, range_values(item, whole, Number()) if is_range(item) else [_plain(item)]
                )
            )
        if not found:
            raise InputError("The list is empty.")
        return tuple(sorted(found, key=lambda value: math.inf if value is None else value))

    if isinstance(written, Mapping) and written and not is_range(written):
        return Axis(by_network=tuple((name, values(written[name])) for name in sorted(written)))
    return Axis(values(written))


def _plain(item: object) -> object:
    if isinstance(item, list | Mapping):
        raise InputError(f"Expected a number or a range, not {quoted(item)}.")
    return item


def is_range(item: object) -> bool:
    return isinstance(item, Mapping) and any(key in item for key in _RANGE_KEYS)


def range_values(written: Any, whole: bool, ends: Kind) -> list[float]:
    """Both ends count. `count` and `factor` round to whole numbers on an axis that needs them."""
    for key in written:
        if key not in _RANGE_KEYS:
            raise InputError(
                f"Unknown key {quoted(key)} in a range. {did_you_mean(key, _RANGE_KEYS)}"
            )
    spacings = [key for key in ("step", "count", "factor") if key in written]
    if "from" not in written or "to" not in written or len(spacings) > 1:
        raise InputError("A range has `from`, `to`, and at most one of `step`, `count`, `factor`.")
    number = {key: ends.parse(key, _plain(written[key])) for key in written}
    first, last = number["from"], number["to"]
    if last < first:
        raise InputError(f"A range must ascend, and this one goes from {first:g} to {last:g}.")

    if "count" in written:
        steps = Whole(2, MAX_RANGE).parse("count", written["count"]) - 1
        values = [first + (last - first) * index / steps for index in range(steps + 1)]
    elif "factor" in written:
        factor = number["factor"]
        if factor <= 1 or not first:
            raise InputError("A range with a `factor` needs one above 1, and a `from` above 0.")
        values = [first * factor**index for index in _indices(math.log(last / first, factor))]
    else:
        step = Number().parse("step", number.get("step", 1))
        return [first + step * index for index in _indices((last - first) / step)]
    return [round(value) for value in values] if whole else values


def _indices(steps: float) -> range:
    if steps >= MAX_RANGE:
        raise InputError(f"The range is past the limit of {MAX_RANGE:,} values.")
    return range(math.floor(steps + 1e-9) + 1)  # rounding must not drop the last value
