"""Flags made from declared options, and those that choose a dispatcher."""

import argparse
import sys
from collections.abc import Mapping
from typing import Any

from ridepool.base.errors import flag_of, listed, named
from ridepool.base.options import HasOptions, Option
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule
from ridepool.simulator.dispatchers.registry import (
    DISPATCHERS,
    OWN_RULE,
    PAPERS_DISPATCHER,
    build_dispatcher,
    dispatcher_options,
    dispatchers_with,
)
from ridepool.simulator.interface import Dispatcher


def add_flags(group: Any, options: Mapping[str, Option]) -> None:
    """Values stay text, for the option's own parser. A flag that is left out is None."""
    for name, option in options.items():
        how = {"metavar": option.placeholder} if option.placeholder else {"action": "store_true"}
        how |= {"action": "append"} if getattr(option.kind, "repeats", False) else {}
        group.add_argument(
            flag_of(name),
            dest=name,
            help=option.explanation.replace("%", "%%"),
            default=None,
            **how,
        )


def add_dispatcher_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = DISPATCHERS | {OWN_RULE: OwnRule}
    summaries = "; ".join(f"{name}: {kind.summary}" for name, kind in kinds.items())
    parser.add_argument(
        "--dispatcher",
        default=PAPERS_DISPATCHER.name,
        metavar="|".join(kinds),
        help=summaries.replace("%", "%%") + " (default: %(default)s)",
    )
    groups: dict[str, dict[str, Option]] = {}
    for name, option in dispatcher_options().items():
        groups.setdefault(listed(dispatchers_with(name), "or"), {})[name] = option
    times = "A TIME is 90s, 5min or 1h30min on real streets, and a bare number on model networks."
    for takers, options in groups.items():
        own = ", or your own" * (options.keys() <= OwnRule.options().keys())
        add_flags(parser.add_argument_group(f"with --dispatcher {takers}{own}", times), options)


def dispatcher_from(arguments: argparse.Namespace, scenario: Scenario) -> Dispatcher:
    typed = {name: getattr(arguments, name) for name in dispatcher_options()}
    dispatcher = build_dispatcher(scenario, arguments.dispatcher, typed)
    note_bare_times(dispatcher, typed, scenario)
    return dispatcher


def note_bare_times(read: HasOptions, typed: Mapping[str, object], scenario: Scenario) -> None:
    """Whoever types `--max-wait 10` probably thinks of minutes."""
    for name, option in read.options().items():
        doubtful = scenario.network.real and getattr(option.kind, "usually_minutes", False)
        is_bare = typed[name] is not None and not any(map(str.isalpha, str(typed[name])))
        if doubtful and is_bare and 0 < (seconds := getattr(read, name)) <= 60:
            advice = f"For minutes, write {seconds:g}min."
            print(f"note: {named(name, typed[name])} is read as seconds. {advice}", file=sys.stderr)
