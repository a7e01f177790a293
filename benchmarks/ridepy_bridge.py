"""Runs RidePy 2.10.1 on our networks and requests, from its own Python environment.

To make that environment, with Debian's libboost-graph-dev installed:

    python -m venv ridepy-env && ridepy-env/bin/pip install "setuptools<80" ridepy==2.10.1
"""

import argparse
import subprocess
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from ridepool.model.network import Network, build_network
from ridepool.model.requests import Requests
from ridepool.simulator.trips import Trips

WORKER = Path(__file__).with_name("ridepy_worker.py")
UNLIMITED_SEATS = 1_000_000


class RidePyRun(NamedTuple):
    trips: Trips
    seconds: float  # of processor time spent simulating, without start-up and shortest paths


def add_ridepy_argument(parser: argparse.ArgumentParser) -> None:
    def program(text: str) -> str:
        if which(text) is None:
            raise argparse.ArgumentTypeError(f"there is no program {text!r}")
        return text

    parser.add_argument(
        "--ridepy-python",
        required=True,
        type=program,
        metavar="PATH",
        help="the Python of an environment that has RidePy 2.10.1",
    )


def two_way(network: Network) -> Network:
    """Every street open both ways, at its faster direction's time. RidePy knows no other kind."""
    return build_network(
        network.name,
        network.node_ids,
        np.concatenate([network.tails, network.heads]),
        np.concatenate([network.heads, network.tails]),
        np.tile(network.ticks, 2) / network.ticks_per_unit,
        lengths=None if network.lengths is None else np.tile(network.lengths, 2),
        stop_count=network.stop_count,
        real=network.real,
    )


def run_ridepy(
    python: str,
    network: Network,
    start_nodes: np.ndarray,
    capacity: int | None,
    requests: Requests,
    latest_pickups: np.ndarray,
    latest_dropoffs: np.ndarray,
) -> RidePyRun:
    """RidePy's compiled graph, vehicles and brute-force dispatcher. All times are in ticks."""
    streets = np.column_stack([network.tails, network.heads, network.ticks])
    if set(map(tuple, streets)) != set(map(tuple, streets[:, [1, 0, 2]])):
        raise ValueError(f"RidePy's graphs are undirected: pass two_way({network.name}).")
    streets = streets[network.tails < network.heads]
    with TemporaryDirectory() as folder:
        case_file, result_file = Path(folder, "case.npz"), Path(folder, "result.npz")
        np.savez(
            case_file,
            node_count=network.node_count,
            streets=streets[:, :2],
            ticks=streets[:, 2],
            start_nodes=start_nodes,
            capacity=capacity or UNLIMITED_SEATS,
            requests=np.column_stack([*requests.plain, latest_pickups, latest_dropoffs]).astype(
                np.int64
            ),
        )
        subprocess.run([python, WORKER, case_file, result_file], check=True)
        with np.load(result_file) as result:
            return RidePyRun(Trips(requests, *result["trips"]), float(result["seconds"]))
