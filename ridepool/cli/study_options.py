"""The flags that name a study or its database."""

import argparse
import os
import sys
from pathlib import Path

from ridepool.base.locations import bundled
from ridepool.store import DEFAULT_PATH
from ridepool.study.folder import DEFAULT_CONFIG


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config", type=Path, default=DEFAULT_CONFIG, metavar="FILE", help="default: %(default)s"
    )
    parser.add_argument("--cores", metavar="N", help="default: all")


def own_snakefile() -> Path | None:
    """A Snakefile in this folder that builds on ours. Another workflow's is left alone."""
    for path in (Path("Snakefile"), Path("workflow/Snakefile")):
        if path.is_file() and not path.samefile(bundled("Snakefile")):
            text = path.read_bytes()
            if b"ridepool" in text or os.fsencode(bundled("Snakefile")) in text:
                return path
            print(f"note: {path} is not used, as it does not include ridepool's.", file=sys.stderr)
    return None


def add_database_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--database",
        type=Path,
        default=DEFAULT_PATH,
        metavar="FILE",
        help="the results database (default: %(default)s)",
    )
