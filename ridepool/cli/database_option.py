"""The `--database` option of the commands that work on stored results."""

import argparse
from pathlib import Path

from ridepool.store import DEFAULT_PATH


def add_database_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--database",
        type=Path,
        default=DEFAULT_PATH,
        metavar="FILE",
        help="the results database (default: %(default)s)",
    )
