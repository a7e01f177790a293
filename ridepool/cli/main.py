"""The `ridepool` command. Only the chosen subcommand's module is imported."""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from itertools import takewhile
from typing import Any, NoReturn

from ridepool.base.errors import InputError, did_you_mean, options_named_by, quoted
from ridepool.base.start_up import shorten_start_up
from ridepool.base.version import __version__

COMMANDS = {
    "simulate": "Simulate one fleet",
    "size": "Find the smallest fleet that meets service targets",
    "route": "Find routes for a list of bookings, with the fewest vehicles",
    "predict": "Estimate p_delay without simulating the seat limit",
    "network": "Report what was read from a network and its demand",
    "init": "Start a study in a new folder",
    "run": "Run the study in config.yaml, simulating only what is missing",
    "status": "Show what is stored, what is missing and how long that will take",
    "sql": "Query the results, read-only",
    "serve": "Browse the results in Datasette",
    "merge": "Fold another results database into this one",
    "validate": "Compare the simulator with a table of expected efficiencies",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


class _CommandParser(_Parser):
    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        """Refuse leftovers here, so that the message points to this command's help."""
        flags = [word.partition("=")[0] for word in takewhile(lambda word: word != "--", args)]
        self._check_flags(flags)
        parsed, leftovers = super().parse_known_args(args, namespace)
        if leftovers:
            self.error(f"unrecognized arguments: {' '.join(leftovers)}")
        self._warn_of_repeats(flags)
        return parsed, []

    def _check_flags(self, flags: Sequence[str]) -> None:
        """Name a misspelt flag. argparse would first miss the required one that was meant."""
        for flag in flags:
            if re.fullmatch(r"--\w[\w-]*", flag) and flag not in self._option_string_actions:
                near = get_close_matches(flag.lower(), self._option_string_actions, n=1)
                hint = f"Did you mean {near[0]}?" if near else f"See `{self.prog} --help`."
                raise InputError(f"`{self.prog}` has no flag {flag}. {hint}")

    def _warn_of_repeats(self, flags: Sequence[str]) -> None:
        for flag, count in Counter(flags).items():
            if count > 1 and isinstance(
                self._option_string_actions.get(flag), argparse._StoreAction
            ):
                warning = f"{flag} is given {count} times, and only its last value counts."
                print(f"note: Warning: {warning}", file=sys.stderr)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="ridepool", description="Simulate and size ride-pooling fleets.")
    parser.add_argument("--version", action="version", version=f"ridepool {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", parser_class=_CommandParser)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a later flag would break a script's abbreviation
        )
        if name == chosen:
            module = import_module(f"ridepool.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return parser


def _execute(words: Sequence[str]) -> int:
    chosen = words[0] if words and not words[0].startswith("-") else None
    if chosen is not None and chosen not in COMMANDS:
        raise InputError(f"Unknown command {quoted(chosen)}. {did_you_mean(chosen, COMMANDS)}")
    arguments = _parser(chosen).parse_args(words or ["--help"])
    return arguments.execute(arguments) or 0


def main(words: Sequence[str] | None = None) -> int:
    if words is None:  # else the process is the caller's
        shorten_start_up()
    try:
        with options_named_by("flag"):
            return _execute(sys.argv[1:] if words is None else words)
    except InputError as error:
        print(f"ridepool: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("ridepool: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # such as `| head`; the final flush must not complain again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
