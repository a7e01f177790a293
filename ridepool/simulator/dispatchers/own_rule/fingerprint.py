"""A digest of all that decides how a function chooses. Its file alone does not show that."""

import inspect
import random
import sys
from contextlib import ExitStack, suppress
from functools import cached_property
from io import BytesIO
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from ridepool.base.digests import digest_of
from ridepool.simulator.dispatchers.own_rule.identity import innermost, is_users


def state_of(function: Any) -> str | None:
    """Of its code as it is loaded, and all that it refers to. None if that cannot be pickled."""
    own = inspect.getmodule(innermost(function))
    modules = [
        module
        for name, module in sys.modules.copy().items()
        if isinstance(module, ModuleType)
        and (module is own or any(map(is_users, _places(module))))
        and name == module.__name__
        and name not in cloudpickle.list_registry_pickle_by_value()
    ]
    with ExitStack() as stack:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        with suppress(Exception):  # such as an open file
            _Fingerprinter(pickled := BytesIO()).dump(function)
            return digest_of(pickled.getvalue())
    return None


def _places(module: ModuleType) -> list[str]:
    """A package without `__init__.py` has only folders."""
    file = vars(module).get("__file__")
    return [file] if file else list(vars(module).get("__path__", ()))


def _is_by_value(module: str) -> bool:
    return module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()


class _Fingerprinter(cloudpickle.Pickler):
    """Leaves out what differs between processes and decides nothing. It is never loaded again."""

    def persistent_id(self, value: Any) -> object:
        if type(value) in (set, frozenset):  # their order follows the process's hash seed
            return "set", sorted(value, key=repr)
        # A run seeds these anew.
        is_global = value is vars(random)["_inst"] or value is vars(np.random.mtrand)["_rand"]
        return type(value).__name__ if is_global else None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type | FunctionType):
            reduced = super().reducer_override(value)
            if reduced is NotImplemented or len(reduced) < 3:  # a library's, by its name
                return reduced
            # Not its path, nor the random id that a class gets.
            basis = value.__bases__ if isinstance(value, type) else value.__code__
            return str, (value.__qualname__,), (basis, reduced[2])
        essence = _essence(value)
        return NotImplemented if essence is None else (str, (type(value).__name__,), essence)


def _essence(value: Any) -> object:
    """None where an ordinary pickle will do."""
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars
        return value.co_code, value.co_consts, value.co_exceptiontable, names
    if isinstance(value, ModuleType):
        members = vars(value).items() if _is_by_value(value.__name__) else ()
        return value.__name__, [each for each in members if each[0][:2] != "__"]
    if isinstance(value, cached_property):
        return value.func
    if (networkx := sys.modules.get("networkx")) and isinstance(value, networkx.Graph):
        # Only reading a graph adds views to it.
        return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    if callable(value) and not _is_by_value(type(value).__module__):
        # A library's cache or compiler would hide the function that it wraps.
        wrapped = inspect.getattr_static(value, "__wrapped__", None)
        return wrapped if isinstance(wrapped, FunctionType) else None
    return None
