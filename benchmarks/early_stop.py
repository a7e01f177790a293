"""Repeats a random sample of a study's stopped runs without the early stop.

python -m benchmarks.early_stop results/ridepool.sqlite
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tqdm import tqdm

from ridepool.scenario import open_scenario
from ridepool.simulator.no_delay.run import OVERLOAD_EFFICIENCY, Run
from ridepool.simulator.outcome import Outcome
from ridepool.simulator.setting import Setting
from ridepool.store.queries import query

STOPPED = """
SELECT network, fleet_size, load, capacity FROM results
WHERE status = 'overloaded' AND load < capacity AND in_study ORDER BY setting_id
"""


def to_the_end(network: str, fleet_size: int, load: float, capacity: int) -> Outcome:
    setting = Setting(fleet_size, load, capacity)
    return Run(open_scenario(network), setting, stop_early=False).outcome()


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
    efficiencies = [outcome.efficiency or 0 for outcome in outcomes]
    print(f"{len(sample)} of {len(stopped):,} stopped runs, repeated to the end")
    print(dict(Counter(outcome.status for outcome in outcomes)))
    print(f"Highest efficiency: {max(efficiencies):.4f}")
    above = sum(efficiency > OVERLOAD_EFFICIENCY for efficiency in efficiencies)
    print(f"Above {OVERLOAD_EFFICIENCY}: {above}")


if __name__ == "__main__":
    main()
