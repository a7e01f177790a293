"""The list of dispatchers, and choosing one by its name."""

from collections.abc import Mapping

from ridepool.base.errors import InputError, listed, named
from ridepool.base.options import Option
from ridepool.base.values import Choice
from ridepool.model.scenario import Scenario
from ridepool.simulator.balanced.dispatcher import Balanced
from ridepool.simulator.detour.dispatcher import Detour
from ridepool.simulator.interface import Dispatcher
from ridepool.simulator.no_delay.dispatcher import NoDelay

DISPATCHERS: dict[str, type[Dispatcher]] = {each.name: each for each in (NoDelay, Detour, Balanced)}
PAPERS_DISPATCHER = NoDelay()  # the default


def dispatcher_named(name: object) -> type[Dispatcher]:
    return DISPATCHERS[Choice(tuple(DISPATCHERS)).parse("dispatcher", name)]


def dispatcher_options() -> dict[str, Option]:
    """The options of all dispatchers. Those of one name share a declaration."""
    return {name: each for kind in DISPATCHERS.values() for name, each in kind.options().items()}


def dispatchers_with(option: str) -> list[str]:
    return [name for name, kind in DISPATCHERS.items() if option in kind.options()]


def build_dispatcher(scenario: Scenario, name: object, options: Mapping[str, object]) -> Dispatcher:
    """An option that is None, or another dispatcher's switch that is off, counts as not given."""
    kind = dispatcher_named(name)
    for option, value in options.items():
        if option not in kind.options() and value is not None and value is not False:
            takers = [named("dispatcher", taker) for taker in dispatchers_with(option)]
            raise InputError(f"{named(option)} needs {listed(takers, 'or')}.")
    return kind.on(scenario, options)
