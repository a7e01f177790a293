"""`ridepool.predict`: the mean field for a network and its demand."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ridepool.api.keywords import open_and_log_notes, with_keywords
from ridepool.base.values import ARRIVALS
from ridepool.inputs.options import TownOptions
from ridepool.theory.batch_queue import stable_queue
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import measured_drop_offs, solve_mean_field
from ridepool.theory.published import published_p_delay

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Prediction:
    p_delay: float  # share of requests whose best offer the seat limit changes
    effective_fleet_share: float  # B_eff / B
    effective_load: float  # x_eff: new riders per vehicle and node
    mean_hops: float
    p_dropoff_first: float  # p₁
    p_dropoff_later: float  # p∞
    published_p_delay: float | None  # as the paper computed it; None unless asked for


@with_keywords(TownOptions.options)
def predict(
    network: Any,
    *,
    load: float,
    capacity: int,
    arrivals: str = "regular",
    demand: "str | Path | DataFrame | None" = None,
    drop_offs: tuple[float, float] | None = None,
    published: bool = False,
    **options: Any,
) -> Prediction:
    """Estimate p_delay for a large fleet from mean-field theory, without simulating.

    `network` and `demand` are as for `simulate`. Vehicles reach a node at `regular` or
    `exponential` intervals. `drop_offs` is a simulation's `(p_dropoff_first, p_dropoff_later)`;
    by default both are counted from shortest paths. Where the theory has no steady state or
    doesn't converge, this raises an `InputError`. The options of a town's files are:
    """
    load, capacity = stable_queue(load, capacity)
    ARRIVALS.parse("arrivals", arrivals)
    scenario = open_and_log_notes(network, demand, options)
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
