"""`ridepool run`: the Snakemake workflow, in the current folder."""

import argparse
import os
import re
from pathlib import Path

from ridepool.base.errors import InputError, quoted
from ridepool.base.locations import bundled
from ridepool.base.values import usable_cores
from ridepool.cli.study_options import add_study_arguments, own_snakefile
from ridepool.study.folder import DEFAULT_CONFIG, check_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--profile", metavar="NAME|DIR", help="a Snakemake profile, such as slurm")
    parser.add_argument("snakemake", nargs="*", metavar="-- OPTION", help="passed on to Snakemake")
    parser.epilog = "example: ridepool run --cores 4"


def execute(arguments: argparse.Namespace) -> int:
    from ridepool.study.config_files import CONFIG_VARIABLE
    from ridepool.study.launching import launch

    own, profile = own_snakefile(), Path("profiles/default")
    profile = profile if own and profile.is_dir() else bundled("profiles") / "default"
    words = ["--snakefile", str(own or bundled("Snakefile")), "--workflow-profile", str(profile)]
    if arguments.cores is not None:
        words += ["--cores", str(usable_cores(arguments.cores))]
    if arguments.profile:
        words += ["--profile", str(_profile(arguments.profile))]
    check_writable()  # before Snakemake tries to make a folder of its own
    if arguments.config != DEFAULT_CONFIG:
        os.environ[CONFIG_VARIABLE] = str(arguments.config)
    # Snakemake takes no default target from an included file.
    lacks_target = own and not re.search(
        rb"(?m)^\s*(rule\s+all\b|module\s)|default_target", own.read_bytes()
    )
    return launch([*words, *arguments.snakemake], ["all"] if lacks_target else [])


def _profile(name: str) -> Path:
    for folder in (Path(name), Path("profiles", name), bundled("profiles") / name):
        if any(folder.glob("*.yaml")):
            return folder
    raise InputError(
        f"There is no profile {quoted(name)}. Give `slurm`, or a folder with a config.yaml."
    )
