"""Travel times on an OpenStreetMap extract against those of a routing engine.

python benchmarks/travel_times.py Helsinki.osm.pbf osrm_helsinki.csv

The table has the columns from_node, to_node and seconds, with OpenStreetMap's node ids.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from ridepool import TownOptions, open_scenario


def compared(extract: Path, table: Path, posted_speeds: bool = False) -> dict[str, float]:
    network = open_scenario(extract, options=TownOptions(posted_speeds=posted_speeds)).network
    pairs = pd.read_csv(table, dtype={"from_node": str, "to_node": str}).query("seconds > 0")
    numbers = {node: number for number, node in enumerate(network.node_ids)}
    origins, destinations = (pairs[end].map(numbers) for end in ("from_node", "to_node"))
    ours = network.ticks_to[destinations, origins] / network.ticks_per_unit
    theirs = pairs["seconds"].to_numpy()
    return {
        "pairs": len(pairs),
        "mean": ours.mean(),
        "reference": theirs.mean(),
        "mean_error": ours.mean() / theirs.mean() - 1,
        "median_error": float(np.median(np.abs(ours / theirs - 1))),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("table", type=Path)
    arguments = parser.parse_args()
    line = (
        "{pairs:,} pairs, mean {mean:.0f} s against {reference:.0f} s ({mean_error:+.1%}), "
        "median pair off by {median_error:.1%}"
    )
    for label, posted in (("default", False), ("--posted-speeds", True)):
        print(f"{label:<17}", line.format(**compared(arguments.extract, arguments.table, posted)))


if __name__ == "__main__":
    main()
