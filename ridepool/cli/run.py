"""`ridepool run`: the packaged Snakemake workflow, in the current folder."""

import argparse
import io
import os
from contextlib import redirect_stderr
from pathlib import Path

from ridepool.base.errors import InputError, quoted
from ridepool.base.limits import usable_cores
from ridepool.base.locations import bundled
from ridepool.cli.study_options import add_study_arguments
from ridepool.study.folder import CONFIG_VARIABLE, check_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--profile", metavar="NAME|DIR", help="a Snakemake profile, such as slurm")
    parser.add_argument("snakemake", nargs="*", metavar="-- OPTION", help="passed on to Snakemake")
    parser.epilog = "example: ridepool run --cores 4"


def execute(arguments: argparse.Namespace) -> int:
    words = ["--snakefile", str(bundled("Snakefile"))]
    words += ["--workflow-profile", str(bundled("profiles") / "default")]
    if arguments.cores is not None:
        words += ["--cores", str(usable_cores(arguments.cores))]
    if arguments.profile:
        words += ["--profile", str(_profile(arguments.profile))]
    check_writable()  # before Snakemake tries to make a folder of its own
    os.environ[CONFIG_VARIABLE] = str(arguments.config)
    return _snakemake([*words, *arguments.snakemake])


def _profile(name: str) -> Path:
    for folder in (Path(name), Path("profiles", name), bundled("profiles") / name):
        if any(folder.glob("*.yaml")):
            return folder
    raise InputError(
        f"There is no profile {quoted(name)}. Give `slurm`, or a folder with a config.yaml."
    )


def _snakemake(words: list[str]) -> int:
    """Snakemake's command in this process, so that a signal has only one process to reach."""
    import logging

    from snakemake.cli import args_to_api, parse_args

    said = io.StringIO()
    try:
        with redirect_stderr(said):
            parser, options = parse_args(words)
    except SystemExit as stop:
        if not stop.code:
            return 0
        problem = said.getvalue().rpartition("error: ")[2].strip()
        hint = " Install the `slurm` extra." if "invalid choice: 'slurm'" in problem else ""
        raise InputError(f"Snakemake refused its options: {problem}.{hint}") from None
    logging.getLogger("snakemake.logging").addFilter(
        lambda record: not str(record.msg).startswith("Assuming unrestricted shared")
    )
    try:
        return 0 if args_to_api(options, parser) else 1
    except SystemExit as stop:
        return int(stop.code or 0)
