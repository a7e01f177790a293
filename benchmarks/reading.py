"""How long `ridepool network` takes to read a long trip list, and in how much memory. Needs Linux.

python benchmarks/reading.py --rows 2000000

The town is a grid of 4,096 nodes, as many as Manhattan has. Trips run over a month.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIDE = 64
KINDS = ("ids.csv", "points.csv", "points.parquet")


def write_files(folder: Path, rows: int) -> None:
    import numpy as np
    import pandas as pd
    import pyarrow
    from pyarrow import csv

    grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
    nodes = grid.ravel()
    places = {"node": nodes, "lon": -74 + nodes % SIDE / 800, "lat": 40.7 + nodes // SIDE / 1000}
    pd.DataFrame(places).to_csv(folder / "nodes.csv", index=False)
    tails = np.concatenate([grid[:, :-1].ravel(), grid[:-1].ravel()])
    heads = np.concatenate([grid[:, 1:].ravel(), grid[1:].ravel()])
    streets = {"from": tails, "to": heads, "length_m": 110, "oneway": "no"}
    pd.DataFrame(streets).to_csv(folder / "edges.csv", index=False)

    generator = np.random.default_rng(0)
    times = np.datetime64("2024-03-01") + np.sort(
        generator.integers(31 * 86_400, size=rows)
    ).astype("m8[s]")
    ids = {end: generator.choice(nodes, rows) for end in ("origin", "destination")}
    points = {
        f"{end}_{axis}": (places[axis][at] + generator.uniform(-6e-4, 6e-4, rows)).round(6)
        for end, at in ids.items()
        for axis in ("lat", "lon")
    }
    with_points = pd.DataFrame({"id": range(rows), "time": times, **points, "passengers": 1})
    with_points.to_parquet(folder / "points.parquet")
    for name, table in (("ids", pd.DataFrame({"time": times, **ids})), ("points", with_points)):
        csv.write_csv(pyarrow.table(table), folder / f"{name}.csv")


def measure(label: str, *arguments: object) -> None:
    command = [sys.executable, "-m", "ridepool", "network", *map(str, arguments)]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, ending, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(ending)
    if process.returncode:
        sys.exit(f"{label} ended with status {process.returncode}.")
    seconds, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    print(f"{label:<36}{seconds:8.1f}{cpu:8.1f}{usage.ru_maxrss * 1024 / 1e6:9,.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the files")
    arguments = parser.parse_args()
    if arguments.write:
        write_files(arguments.write, arguments.rows)
        return
    with tempfile.TemporaryDirectory() as folder:
        # In another process, because a child's peak memory starts at its parent's.
        subprocess.check_call(
            [sys.executable, __file__, f"--rows={arguments.rows}", f"--write={folder}"]
        )
        os.environ["RIDEPOOL_CACHE"] = folder
        print(f"{f'{arguments.rows:,} trips':<36}{'seconds':>8}{'CPU s':>8}{'peak MB':>9}")
        measure("no trips, computing travel times", folder)
        measure("no trips, again", folder)
        for path in (Path(folder, name) for name in KINDS):
            measure(f"{path.name}, {path.stat().st_size / 1e6:,.0f} MB", folder, "--demand", path)


if __name__ == "__main__":
    main()
