"""`ridepool validate`: the simulator against a table of expected efficiencies."""

import argparse
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.base.values import SEED, Whole
from ridepool.cli.output import add_json_argument, print_json
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The exit status is 1 unless, of the rows without a caveat, 98% lie within 0.02 and\n"
        "the median difference is at most 0.004.\n\n"
        "example: ridepool validate efficiency.csv"
    )
    parser.add_argument(
        "table",
        type=Path,
        help="CSV with network, fleet_size, load, capacity, efficiency and perhaps caveat",
    )
    parser.add_argument("--every", default=1, metavar="N", help="take every Nth row")
    parser.add_argument("--seed", default=0, metavar="S", help="(default: 0)")
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> int:
    from tqdm import tqdm

    from ridepool.api import expected_efficiencies
    from ridepool.simulator.run import compile_kernels, run

    step = Whole(1, 1_000_000).parse("every", arguments.every)
    seed = SEED.parse("seed", arguments.seed)
    rows = expected_efficiencies.read_expected(arguments.table, seed)[::step]
    if all(row.caveat for row in rows):
        raise InputError(
            f"Every row taken from {arguments.table} has a caveat, so none can decide."
        )
    compile_kernels([PAPERS_DISPATCHER.name])
    shown = tqdm(rows, unit=" rows", leave=False, disable=None)
    simulated = (run(row.scenario, row.setting).efficiency for row in shown)
    groups = expected_efficiencies.agreement_by_caveat(rows, simulated)
    passes = groups[""].passes
    if arguments.json:
        listed = [{"caveat": caveat or None, **group._asdict()} for caveat, group in groups.items()]
        print_json({"passes": passes, "groups": listed})
    else:
        width = max(len("caveat"), *map(len, groups))
        print(f"{'caveat':<{width}}  rows  overloaded  within 0.02  median  largest")
        for caveat, (count, overloaded, within, middle, largest) in groups.items():
            counts = f"{count:>4}  {overloaded:>10}  {within:>11}"
            print(f"{caveat or 'none':<{width}}  {counts}  {middle:.4f}  {largest:>7.4f}")
        print("Agrees." if passes else "Does not agree.")
    return 0 if passes else 1
