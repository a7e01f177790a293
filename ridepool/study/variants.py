"""A sweep whose options are lists, as one plain sweep for each combination of their values."""

import math
from itertools import product

from ridepool.base.durations import Duration
from ridepool.base.errors import InputError, named
from ridepool.base.values import Number, SharesBySize
from ridepool.inputs.condition import RowChoices
from ridepool.inputs.option_kinds import ColumnChoices
from ridepool.inputs.options import TownOptions
from ridepool.simulator.dispatchers.registry import dispatcher_options, takes
from ridepool.study.values import is_range, range_values

MAX_VARIANTS = 10_000
_OWN_AXES = ("networks", "fleet_sizes", "loads", "rates", "capacities")  # a plain sweep lists them


def variants(written: object) -> list[object]:
    if not isinstance(written, dict):
        return [written]
    axes = {
        key: [value] if key in _OWN_AXES else _values(key, value) for key, value in written.items()
    }
    if (count := math.prod(map(len, axes.values()))) > MAX_VARIANTS:
        raise InputError(
            f"Its options make {count:,} combinations, past the limit of {MAX_VARIANTS:,}."
        )
    listed = axes.get("dispatcher", [])
    # An option that none of the dispatchers takes stays in, and is refused.
    optional = {key for key in axes if any(takes(name, key) for name in listed)}
    has_plain_fleets = None in axes.get("capacity_shares", ())  # to which `capacities` apply
    combinations = (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
    return [
        {
            key: value
            for key, value in each.items()
            if key not in optional or takes(each["dispatcher"], key)
            if not (key == "capacities" and has_plain_fleets and each.get("capacity_shares"))
        }
        for each in combinations
    ]


def _values(key: str, written: object) -> list[object]:
    option = (dispatcher_options() | TownOptions.options()).get(key)
    kind = option and option.kind
    items = written if isinstance(written, list) else [written]
    if not items:
        raise InputError(f"The list of {named(key)} is empty.")
    if kind and isinstance(written, list) and kind.is_one_value(written):
        return [written]  # such as the group shares [80, 20]
    is_table = key in ("fleet_schedule", "vehicles")
    if is_table and (_is_row(items[0]) or (key == "vehicles" and isinstance(items[0], dict))):
        return [written]
    if isinstance(kind, ColumnChoices | RowChoices | SharesBySize) or is_table:
        return items  # a `from` or `to` in these is no range
    ends = Duration(0) if isinstance(kind, Duration) else Number(0)
    whole = not isinstance(kind, Number)
    return [
        value
        for item in items
        for value in (range_values(item, whole, ends) if is_range(item) else [item])
    ]


def _is_row(item: object) -> bool:
    """Whether an item of a list is a time with its vehicles, and not a whole schedule."""
    if isinstance(item, dict):
        return "vehicles" in item
    return isinstance(item, list) and not any(isinstance(part, list | dict) for part in item)
