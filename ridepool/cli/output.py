"""Printing a command's answer, for people or as JSON."""

import argparse
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ridepool.base.html_tables import readable


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_report_arguments(parser: argparse.ArgumentParser, folder: str, skipping: str) -> None:
    page = parser.add_mutually_exclusive_group().add_argument
    page("--report", type=Path, metavar="FILE", help=f"(default: in {folder})")
    page("--no-report", action="store_true", help=skipping)


def file_stem(name: str, digest: str) -> str:
    """Each question has its own, so that asking another overwrites nothing."""
    return "-".join([re.sub(r"\W+", "-", name).strip("-")[:40], digest[:8]])


def print_json(values: Mapping[str, object]) -> None:
    print(json.dumps(values, indent=2, allow_nan=False))


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def print_record(values: Mapping[str, object], as_json: bool) -> None:
    """One JSON object, or a two-column table that leaves out what has no value."""
    if as_json:
        print_json(values)
        return
    shown = {name: value for name, value in values.items() if value is not None}
    width = max(map(len, shown))
    for name, value in shown.items():
        print(f"{name:<{width}}  {readable(value)}")
