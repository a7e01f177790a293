"""The flags that `run` and `status` share."""

import argparse
from pathlib import Path

from ridepool.study.folder import DEFAULT_CONFIG


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config", type=Path, default=DEFAULT_CONFIG, metavar="FILE", help="default: %(default)s"
    )
    parser.add_argument("--cores", metavar="N", help="default: all")
