"""`ridepool status`: what is stored, what is missing and how long that will take."""

import argparse
from dataclasses import asdict

from ridepool.base.values import usable_cores
from ridepool.cli.output import add_json_argument, print_json
from ridepool.cli.study_options import add_study_arguments, own_snakefile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    add_json_argument(parser)
    parser.epilog = "example: ridepool status --cores 8"


def execute(arguments: argparse.Namespace) -> None:
    from ridepool.study.config import load_config
    from ridepool.study.status import study_status

    cores = usable_cores(arguments.cores)
    status = study_status(load_config(arguments.config, bool(own_snakefile())), cores)
    if arguments.json:
        print_json(asdict(status))
    else:
        print(status)
