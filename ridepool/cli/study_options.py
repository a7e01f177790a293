"""The flags that `run` and `status` share."""

import argparse
import os
from pathlib import Path

from ridepool.simulator.setting import whole_number
from ridepool.study.folder import DEFAULT_CONFIG

MAX_CORES = 4_096


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config", type=Path, default=DEFAULT_CONFIG, metavar="FILE", help="default: %(default)s"
    )
    parser.add_argument("--cores", type=int, metavar="N", help="default: all")


def cores_from(arguments: argparse.Namespace) -> int:
    if arguments.cores is not None:
        return whole_number("number of cores", arguments.cores, 1, MAX_CORES)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
