"""Time `ridepool size` on a large town: from nothing, for a changed target, and asked again.

python benchmarks/sizing_town.py fleetpy-example
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

QUESTION = (
    "--rate 2000 --capacity 6 --max-wait 10min --arrival-factor 1.5 "
    "--arrival-slack 10min --stop-time 30s --rebalance --json"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path, help="a street file or a folder of them")
    parser.add_argument("--dispatcher", default="balanced")
    parser.add_argument("--seed", default="2026")
    arguments = parser.parse_args()
    network = arguments.network.resolve()
    command = [sys.executable, "-m", "ridepool", "size", "--network", str(network)]
    command += ["--dispatcher", arguments.dispatcher, "--seed", arguments.seed]
    print("served  seconds  fleet  at least  runs simulated  reused  by length  mean wait")
    with tempfile.TemporaryDirectory() as folder:
        for served in ("95%", "94%", "95%"):
            began = time.perf_counter()
            printed = subprocess.check_output(
                [*command, *QUESTION.split(), "--served-share", served], cwd=folder
            )
            seconds = time.perf_counter() - began
            answer = json.loads(printed)
            option = answer["options"][0]
            [chosen] = [
                row for row in option["nearby"] if row["fleet_size"] == option["fleet_size"]
            ]
            print(
                f"{served:>6}  {seconds:7.1f}  {option['fleet_size']!s:>5}  "
                f"{option['fewest_possible']!s:>8}  {answer['runs_simulated']:14}  "
                f"{answer['runs_reused']:6}  {chosen['served_length_share']:9.1%}  "
                f"{chosen['mean_wait']:9.0f}"
            )


if __name__ == "__main__":
    main()
