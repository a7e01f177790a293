"""Repeats a random sample of a study's stopped runs without the early stop.

python -m benchmarks.early_stop results/ridepool.sqlite

An overloaded run gets ever slower. So a repeat also ends, as `hopeless`, once its measured riders
have been promised so much time that E < 0.08 is certain, even if all later ones took none.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest.mock import patch

from tqdm import tqdm

from ridepool.api.querying import query
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.no_delay.fleet import NoDelayFleet
from ridepool.simulator.kinds.steady import MAX_BLOCKS
from ridepool.simulator.measuring.outcome import OVERLOAD_EFFICIENCY
from ridepool.simulator.run import run
from ridepool.simulator.setting import Setting
from ridepool.simulator.trips import Trips

STOPPED = """
SELECT network, fleet_size, load, capacity FROM results
WHERE status = 'overloaded' AND load < capacity AND in_study ORDER BY setting_id
"""


class Hopeless(Exception):
    pass


def to_the_end(network: str, fleet_size: int, load: float, capacity: int) -> tuple[str, float]:
    """The status and efficiency of the whole run, or `hopeless` and a bound on its efficiency."""
    scenario, setting = open_scenario(network), Setting(fleet_size, load, capacity)
    # The direct time of all ten blocks, with 5% to spare: over 50 standard deviations.
    trips_at_most = 1.05 * MAX_BLOCKS * setting.course(scenario).block
    direct_at_most = trips_at_most * scenario.mean_trip * scenario.network.ticks_per_unit
    service = 0.0

    def add_service(trips: Trips) -> None:
        nonlocal service
        service += float((trips.dropoffs - trips.requests.times).sum())
        if direct_at_most / service < OVERLOAD_EFFICIENCY:
            raise Hopeless

    try:
        with patch.object(NoDelayFleet, "is_overloaded", return_value=False):
            outcome = run(scenario, setting, on_trips=add_service)
    except Hopeless:
        return "hopeless", direct_at_most / service
    assert outcome.efficiency is not None
    return outcome.status, outcome.efficiency


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", type=Path, help="of the paper's study")
    parser.add_argument("--runs", type=int, default=100)
    arguments = parser.parse_args()
    stopped = query(STOPPED, database=arguments.database)
    sample = stopped.sample(arguments.runs, random_state=0)
    with ProcessPoolExecutor() as pool:
        repeats = pool.map(to_the_end, *(sample[column].tolist() for column in sample))
        outcomes = list(tqdm(repeats, total=len(sample), disable=None))
    print(f"{len(sample)} of {len(stopped):,} stopped runs, repeated without the early stop")
    for status in sorted({status for status, _ in outcomes}):
        found = [efficiency for other, efficiency in outcomes if other == status]
        print(f"{status}: {len(found)}, with an efficiency of at most {max(found):.4f}")
    above = sum(efficiency > OVERLOAD_EFFICIENCY for _, efficiency in outcomes)
    print(f"Above {OVERLOAD_EFFICIENCY}: {above}")


if __name__ == "__main__":
    main()
