"""Counting each vehicle's revenue service as it drives, which is cheaper than keeping routes."""

from typing import Any

import numpy as np

from ridepool.base.compiling import inlined
from ridepool.model.revenue import Revenue
from ridepool.simulator.insertion.rules import Rules, on_the_clock

# Times are on the clock. What is open counts as revenue only if a drop-off follows in the shift.
METER = np.dtype(
    [
        ("has_begun", "i8"),  # whether the shift has had a pick-up
        ("since", "i8"),
        ("open_length", "f8"),
        ("open_deadhead", "i8"),
        ("ticks", "i8"),
        ("length", "f8"),
        ("deadhead", "i8"),
    ],
    align=True,
)


def revenue_in(meters: np.ndarray) -> Revenue:
    deadhead = meters["deadhead"] + meters["open_deadhead"]
    return Revenue(*(float(each.sum()) for each in (meters["ticks"], meters["length"], deadhead)))


@inlined
def count_street(meter: Any, rules: Rules, vehicle: Any, street: Any) -> None:
    meter["open_length"] += street["length"]
    if not (meter["has_begun"] and vehicle["visit_count"]):
        entered = on_the_clock(rules, vehicle["time"] - street["ticks"])
        meter["open_deadhead"] += on_the_clock(rules, vehicle["time"]) - entered


@inlined
def count_visit(meter: Any, now: int, is_pickup: bool) -> None:
    if is_pickup and not meter["has_begun"]:
        start_shift(meter)
        meter["has_begun"], meter["since"] = 1, now
    elif meter["has_begun"] and not is_pickup:
        meter["ticks"] += now - meter["since"]
        meter["length"] += meter["open_length"]
        meter["since"], meter["open_length"], meter["open_deadhead"] = now, 0, 0


@inlined
def start_shift(meter: Any) -> None:
    meter["deadhead"] += meter["open_deadhead"]
    meter["has_begun"], meter["open_length"], meter["open_deadhead"] = 0, 0, 0


@inlined
def forget_warm_up(meter: Any) -> None:
    start_shift(meter)
    meter["ticks"], meter["length"], meter["deadhead"] = 0, 0, 0
