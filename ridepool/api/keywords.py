"""The options of towns and dispatchers, as keywords of the public functions."""

import logging
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from inspect import Parameter, getdoc, signature
from typing import Any, TypeVar, cast

from ridepool.base.errors import did_you_mean, quoted
from ridepool.base.options import Option
from ridepool.inputs.opening import open_scenario
from ridepool.inputs.options import TownOptions
from ridepool.model.scenario import WARNING, Scenario

Function = TypeVar("Function", bound=Callable[..., Any])


def with_keywords(
    *declarations: Callable[[], Mapping[str, Option]],
) -> Callable[[Function], Function]:
    """Spell out a function's `**options` for `help()`, and refuse any others as Python would."""

    def declared() -> dict[str, Option]:
        return {name: option for options in declarations for name, option in options().items()}

    def decorate(function: Function) -> Function:
        *own, _ = signature(function).parameters.values()

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            known = [*(parameter.name for parameter in own), *declared()]
            for name in keywords.keys() - known:
                hint = did_you_mean(name, known)
                raise TypeError(f"{function.__name__}() has no keyword {quoted(name)}. {hint}")
            return function(*arguments, **keywords)

        lines = [getdoc(function) or "", ""]
        spelled_out = list(own)
        for name, option in declared().items():
            lines.append(f"{name}: {option.explanation}")
            annotation = f"{option.kind.annotation} | None"
            spelled_out.append(
                Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )
        checked.__doc__ = "\n".join(lines)
        vars(checked)["__signature__"] = signature(function).replace(parameters=spelled_out)
        return cast(Function, checked)

    return decorate


def open_with_keywords(network: object, demand: Any, options: dict[str, Any]) -> Scenario:
    """Takes the town's options out of `options`."""
    town = {name: options.pop(name, None) for name in TownOptions.options()}
    return open_scenario(network, demand, TownOptions(**town))


def log_notes(scenarios: Iterable[Scenario], *given: object) -> None:
    """Warnings first. Whoever opened a scenario and gave it as the network has seen its notes."""
    seen = {note for each in given if isinstance(each, Scenario) for note in each.notes}
    notes = dict.fromkeys(note for each in scenarios for note in each.notes if note not in seen)
    for note in sorted(notes, key=lambda note: not note.startswith(WARNING)):
        logging.getLogger("ridepool").warning("note: %s", note)
