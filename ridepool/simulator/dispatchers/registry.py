"""The list of dispatchers, and choosing one by its name."""

from collections.abc import Mapping
from dataclasses import replace

from ridepool.base.errors import InputError, listed, named
from ridepool.base.options import HasOptions, Option
from ridepool.base.values import Choice
from ridepool.model.promises import Promises
from ridepool.model.scenario import Scenario
from ridepool.simulator.dispatchers.balanced.dispatcher import Balanced
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.lookahead.dispatcher import Lookahead
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.dispatchers.own_rule.code import RuleCode, is_own_rule
from ridepool.simulator.dispatchers.own_rule.dispatcher import OwnRule, check_loading
from ridepool.simulator.interface import FEATURES, Dispatcher

DISPATCHERS: dict[str, type[Dispatcher]] = {
    each.name: each for each in (NoDelay, Detour, Balanced, Lookahead)
}
PAPERS_DISPATCHER = NoDelay()  # the default
OWN_RULE = "FILE.py:FUNCTION"  # how a list of choices shows one


def dispatcher_named(name: object) -> type[Dispatcher]:
    """This runs no code of a user's, so the name may come from any database."""
    if is_own_rule(name):
        return OwnRule
    return DISPATCHERS[Choice((*DISPATCHERS, OWN_RULE)).parse("dispatcher", name)]


def dispatcher_options() -> dict[str, Option]:
    """The options of all dispatchers. Those of one name share a declaration."""
    kinds: list[type[HasOptions]] = [Promises, *DISPATCHERS.values()]
    return {name: each for kind in kinds for name, each in kind.options().items()}


def dispatchers_with(option: str) -> list[str]:
    return [name for name, kind in DISPATCHERS.items() if option in kind.options()]


def takes(name: object, option: str) -> bool:
    """False for a name that is no dispatcher's."""
    return option in OwnRule.options() if is_own_rule(name) else name in dispatchers_with(option)


def check_support(kind: type[Dispatcher], feature: str) -> None:
    if feature not in kind.supports:
        able = [name for name, each in DISPATCHERS.items() if feature in each.supports]
        takers = listed([named("dispatcher", name) for name in able], "or")
        raise InputError(f"{named(feature)} needs {takers}. With this one, {FEATURES[feature]}.")


def build_dispatcher(scenario: Scenario, name: object, options: Mapping[str, object]) -> Dispatcher:
    """An option that is None, or another dispatcher's switch that is off, counts as not given."""
    kind = dispatcher_named(name)
    for option, value in options.items():
        if option not in kind.options() and value is not None and value is not False:
            takers = [named("dispatcher", taker) for taker in dispatchers_with(option)]
            takers += ["your own rule"] * (option in OwnRule.options())
            raise InputError(f"{named(option)} needs {listed(takers, 'or')}.")
    if scenario.day:
        check_support(kind, "period")
    if kind is not OwnRule:
        return kind.on(scenario, options)
    check_loading(code := RuleCode.of(name))
    return replace(OwnRule.on(scenario, options), code=code)
