"""A digest of all that decides how a function chooses. Its file alone does not show that."""

import inspect
import os
import sys
from contextlib import ExitStack, suppress
from io import BytesIO
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from ridepool.base.digests import digest_of
from ridepool.simulator.own_rule.identity import innermost, is_users


def state_of(function: Any) -> str | None:
    """Of its code as it is loaded, and all that it refers to. None if that cannot be pickled."""
    own = inspect.getmodule(innermost(function))
    modules = [
        module
        for name, module in sys.modules.copy().items()
        if isinstance(module, ModuleType)
        and (module is own or is_users(vars(module).get("__file__") or os.__file__))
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


class _Fingerprinter(cloudpickle.Pickler):
    """Leaves out paths and the random ids of classes, which only loading would need."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, ((value.co_code, value.co_consts, value.co_names),)
        if isinstance(value, ModuleType):
            is_own = value.__name__ in cloudpickle.list_registry_pickle_by_value()
            members = vars(value).items() if is_own else ()
            return str, (value.__name__,), [each for each in members if each[0][:2] != "__"]
        if not isinstance(value, type | FunctionType):
            # A cache or a compiler would hide the function that it wraps.
            wrapped = callable(value) and inspect.getattr_static(value, "__wrapped__", None)
            return (str, (), wrapped) if isinstance(wrapped, FunctionType) else NotImplemented
        reduced = super().reducer_override(value)
        if reduced is NotImplemented or len(reduced) < 3:
            return reduced
        basis = value.__bases__ if isinstance(value, type) else value.__code__
        return str, (value.__qualname__,), (basis, reduced[2])
