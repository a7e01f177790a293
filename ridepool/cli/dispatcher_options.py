"""The flags that choose a dispatcher and its rules, shared by `simulate` and `size`."""

import argparse
import sys
from typing import TYPE_CHECKING

from ridepool.errors import InputError
from ridepool.simulator.detour.options import DETOUR_OPTIONS, DISPATCHERS, build_dispatcher
from ridepool.simulator.setting import Detour, Dispatcher, NoDelay

if TYPE_CHECKING:
    from ridepool.scenario import Scenario


def add_dispatcher_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dispatcher",
        default=NoDelay.name,
        metavar="|".join(DISPATCHERS),
        help="the paper's rule (default), or least added driving within the limits below",
    )
    detour = parser.add_argument_group(
        "with --dispatcher detour",
        "A TIME is 90s, 5min or 1h30min on real streets, and a bare number on model networks.",
    )
    detour.add_argument(
        "--max-wait",
        metavar="TIME",
        help="longest wait (default: 10min, or two mean trips on a model network)",
    )
    detour.add_argument(
        "--arrival-factor",
        type=float,
        metavar="F",
        help="riders arrive within F times the direct time plus the slack (default: 1.5)",
    )
    detour.add_argument(
        "--arrival-slack", metavar="TIME", help="that slack (default: the longest wait)"
    )
    detour.add_argument("--stop-time", metavar="TIME", help="time spent at a stop (default: 0)")
    detour.add_argument(
        "--rebalance",
        action="store_true",
        default=None,
        help="send idle vehicles to where they are missing",
    )
    detour.add_argument(
        "--group-shares",
        type=_shares,
        metavar="S1,S2,...",
        help="shares of requests for 1, 2, ... seats, such as 80,15,5 (default: all for 1)",
    )


def dispatcher_from(arguments: argparse.Namespace, scenario: "Scenario") -> Dispatcher:
    options = {name: getattr(arguments, name) for name in DETOUR_OPTIONS}
    for name, value in options.items():
        if value is not None and arguments.dispatcher == NoDelay.name:
            raise InputError(f"--{name.replace('_', '-')} needs --dispatcher detour.")
    dispatcher = build_dispatcher(scenario, arguments.dispatcher, **options)
    if isinstance(dispatcher, Detour) and scenario.network.real:
        for name in ("max_wait", "arrival_slack"):
            _note_bare_seconds(name, options[name], getattr(dispatcher, name))
    return dispatcher


def _note_bare_seconds(name: str, typed: str | None, seconds: float) -> None:
    """Whoever types `--max-wait 10` probably thinks of minutes."""
    if typed is not None and 0 < seconds <= 60 and not any(map(str.isalpha, typed)):
        flag = f"--{name.replace('_', '-')}"
        advice = f"For minutes, write {seconds:g}min."
        print(f"note: {flag} {typed} is read as seconds. {advice}", file=sys.stderr)


def _shares(text: str) -> list[float]:
    try:
        return [float(share) for share in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 80,15,5") from None
