"""`ridepool init`: a folder with a config and a Snakefile to start from."""

import argparse
import shlex
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.base.locations import bundled
from ridepool.base.whole_files import write_whole
from ridepool.study.folder import DEFAULT_CONFIG, plain_errors

STUDIES = {
    "starter": "workflow/starter.yaml",
    "quick": "workflow/quick.yaml",
    "paper": "config.yaml",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="created if it is missing")
    parser.add_argument(
        "--study", choices=STUDIES, default="starter", help="what to start from (default: starter)"
    )
    parser.epilog = "example: ridepool init my-study"


def execute(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    config = folder / DEFAULT_CONFIG
    with plain_errors():
        if config.exists():
            raise InputError(f"{config} exists already, and stays as it is.")
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Name a folder.")
        profile = "profiles/default/config.yaml"
        copies = {
            config.name: STUDIES[arguments.study],
            "Snakefile": "workflow/starter.smk",
            profile: profile,
        }
        for name, original in copies.items():
            if not (folder / name).exists():
                write_whole(folder / name, bundled(original).read_text(encoding="utf-8"))
    print(f"Wrote {config}. Edit it, then:\n  cd {shlex.quote(str(folder))} && ridepool run")
