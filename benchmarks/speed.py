"""The cost of a request in six settings, beside RidePy in the same run.

    python -m benchmarks.speed --ridepy-python ridepy-env/bin/python

Our time is a whole run of the paper's length, with drawing the requests and measuring. RidePy
meets the same demand under another rule: least added driving within time windows.
"""

import argparse
from statistics import geometric_mean, median

from benchmarks.ridepy_bridge import add_ridepy_argument, run_ridepy
from ridepool.inputs.opening import open_scenario
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.run import compile_kernels, run
from ridepool.simulator.setting import Setting
from ridepool.simulator.streams import RandomStreams

SETTINGS = (
    ("ring_25", Setting(6, 4, 8)),
    ("torus_25", Setting(50, 3, 8)),
    ("cayley_46", Setting(124, 4, 8)),
    ("grid_100", Setting(98, 4, 8)),
    ("torus_100", Setting(167, 7.5)),
    ("delaunay_100", Setting(284, 4, 8)),
)
RIDEPY_REQUESTS = 10_000


def microseconds(scenario: Scenario, setting: Setting, replications: int = 3) -> float:
    """Per request, as the median over a few runs."""
    outcomes = [run(scenario, setting, replication) for replication in range(replications)]
    return median(outcome.seconds / outcome.requests * 1e6 for outcome in outcomes)


def ridepy_microseconds(python: str, scenario: Scenario, setting: Setting) -> float:
    network, streams = scenario.network, RandomStreams(scenario, setting.seed, 0)
    requests = streams.requests(setting.fleet_size)(RIDEPY_REQUESTS, setting.load)
    latest_pickups = requests.times + round(2 * scenario.mean_trip * network.ticks_per_unit)
    latest_dropoffs = latest_pickups + 2 * network.ticks_to[requests.destinations, requests.origins]
    starts = streams.start_nodes(setting.fleet_size)
    theirs = run_ridepy(
        python, network, starts, setting.capacity, requests, latest_pickups, latest_dropoffs
    )
    return theirs.seconds / RIDEPY_REQUESTS * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_ridepy_argument(parser)
    python = parser.parse_args().ridepy_python
    compile_kernels([NoDelay.name])
    print("| Network | B | x | θ | RidePy, µs | ridepool, µs | Ratio |\n" + "|---" * 7 + "|")
    ratios = []
    for name, setting in SETTINGS:
        scenario = open_scenario(name)
        theirs = ridepy_microseconds(python, scenario, setting)
        ours = microseconds(scenario, setting)
        ratios.append(theirs / ours)
        fleet = f"{setting.fleet_size} | {setting.load:g} | {setting.capacity or 'unlimited'}"
        print(f"| `{name}` | {fleet} | {theirs:,.0f} | {ours:.2f} | {ratios[-1]:,.0f} |")
    print(f"\nGeometric mean: {geometric_mean(ratios):,.0f} times RidePy")


if __name__ == "__main__":
    main()
