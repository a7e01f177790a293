"""`ridepool status`: what is stored, what is missing and how long that will take."""

import argparse
from dataclasses import asdict

from ridepool.base.values import usable_cores
from ridepool.cli.output import add_json_argument, print_json
from ridepool.cli.study_options import add_study_arguments, own_snakefile
from ridepool.study.folder import DEFAULT_CONFIG


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    add_json_argument(parser)
    parser.epilog = "example: ridepool status --cores 8"


def execute(arguments: argparse.Namespace) -> None:
    from ridepool.study.config import load_config
    from ridepool.study.config_files import config_in, named_in
    from ridepool.study.status import study_status

    cores = usable_cores(arguments.cores)
    if (own := own_snakefile()) and arguments.config == DEFAULT_CONFIG:
        config, _ = config_in(named_in(own), with_own_keys=True, changes={})
    else:
        config = load_config(arguments.config, with_own_keys=bool(own))
    status = study_status(config, cores)
    if arguments.json:
        print_json(asdict(status))
    else:
        print(status)
