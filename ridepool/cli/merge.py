"""`ridepool merge`: fold another results database into this one."""

import argparse
from pathlib import Path

from ridepool.cli.output import add_json_argument, print_record
from ridepool.cli.study_options import add_database_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: ridepool merge from-the-cluster.sqlite"
    parser.add_argument("other", type=Path, metavar="OTHER", help="the database to read from")
    add_database_argument(parser)
    add_json_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from ridepool.store.connection import finish_writing
    from ridepool.store.database import Database
    from ridepool.store.merging import merge

    other = Database(arguments.other)  # first, so that a wrong name creates nothing
    merged = merge(Database(arguments.database, write=True), other)
    finish_writing(arguments.database)
    print_record(merged._asdict(), arguments.json)
