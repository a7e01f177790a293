"""A user's function: what identifies it, loading it, and one message for what goes wrong in it."""

import inspect
import secrets
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, did_you_mean, named, quoted
from ridepool.base.values import file_path

Choose = Callable[[Any, list[Any]], Any]
MAX_FILE_BYTES = 10_000_000


def is_own_rule(dispatcher: object) -> bool:
    if isinstance(dispatcher, str):
        return ":" in dispatcher or dispatcher.endswith(".py")
    return callable(dispatcher) or isinstance(dispatcher, RuleCode)


@dataclass(frozen=True)
class RuleCode:
    """Only the name and the digest are stored, so nothing in a database can ever be run."""

    name: str  # such as rules.py:nearest
    digest: str
    path: Path | None = field(default=None, compare=False, repr=False)
    content: Choose | bytes | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, given: Any, folder: Path | None = None) -> "RuleCode":
        """From a function or `file.py:function`. The file is read, and not yet run."""
        if isinstance(given, RuleCode):
            return given
        if callable(given):
            return _of_function(given)
        file, _, function = given.rpartition(":")
        if not (file and function.isidentifier()):
            example = named("dispatcher", "rules.py:nearest")
            raise InputError(f"{quoted(given)} must name a file and a function, as in {example}.")
        path = ((folder or Path()) / file_path("dispatcher", file)).absolute()
        source = _read(path)
        return cls(f"{path.name}:{function}", digest_of(source), path, source)

    @property
    def location(self) -> str:
        """What `of` finds it by again."""
        return f"{self.path}:{self.name.rpartition(':')[2]}"

    def load(self) -> Choose:
        """A file is run anew each time, so that no run of the simulator sees another's state."""
        if callable(self.content):
            return self.content
        if self.path is None:
            raise InputError(f"Only the name of the rule {self.name} is known, and not its file.")
        source = _read(self.path) if self.content is None else self.content
        if digest_of(source) != self.digest:
            raise InputError(f"{self.path} has changed since the study began. Run it again.")
        # Dataclasses look their module up by name.
        module = sys.modules[f"rule_{self.digest}"] = ModuleType(f"rule_{self.digest}")
        module.__file__ = str(self.path)
        try:
            exec(compile(source, self.path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            raise self.failure(error) from error
        functions = {name: each for name, each in vars(module).items() if callable(each)}
        if (wanted := self.name.rpartition(":")[2]) not in functions:
            hint = did_you_mean(wanted, functions) if functions else "It has none."
            raise InputError(f"{self.path} has no function {quoted(wanted)}. {hint}")
        return functions[wanted]

    def failure(self, error: BaseException) -> InputError:
        """Names the last line of the rule's own file that led to the error."""
        places = [(at.filename, at.lineno) for at in traceback.extract_tb(error.__traceback__)]
        cause = str(error)
        if isinstance(error, SyntaxError):
            places, cause = [*places, (error.filename or "", error.lineno)], error.msg
        lines = [line for file, line in places if file == str(self.path) and line]
        place = f" in {self.path}, line {lines[-1]}" if lines else ""
        what = ": ".join(filter(None, [type(error).__name__, " ".join(cause.split())]))
        return InputError(f"The rule {self.name} failed{place}, with {what}")

    def wrong_answer(self, function: Choose, answer: object) -> InputError:
        code = getattr(_innermost(function), "__code__", None)
        place = f" ({code.co_filename}, line {code.co_firstlineno})" if code else ""
        return InputError(
            f"The rule {self.name}{place} must return one of its offers unchanged, or None. "
            f"It returned a value of type {type(answer).__name__} that is neither."
        )


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            source = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read the rule's file {path}: {cause}.") from None
    if len(source) > MAX_FILE_BYTES:
        raise InputError(f"{path} is past the limit of {MAX_FILE_BYTES:,} bytes for a rule.")
    return source


def _innermost(function: Any) -> Any:
    """The plain function behind a `partial`, a decorator or an object that can be called."""
    function = inspect.unwrap(getattr(function, "func", function))
    return function if inspect.isroutine(function) else type(function).__call__


def _of_function(function: Choose) -> RuleCode:
    inner, source = _innermost(function), b""
    code = getattr(inner, "__code__", None)
    path = Path(code.co_filename) if code else None
    with suppress(OSError):  # a notebook's cell has no file
        source = path.read_bytes() if path else source
    name = f"{path.name if path and source else 'python'}:{inner.__qualname__.split('>.')[-1]}"
    return RuleCode(name, digest_of(source, _state_of(function, inner)), path, function)


def _state_of(function: Choose, inner: Any) -> bytes:
    """Its code as it is loaded, and the values that it refers to. A file shows neither."""
    import cloudpickle

    module = inspect.getmodule(inner)
    is_ours = module and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    try:
        if is_ours:
            cloudpickle.register_pickle_by_value(module)
        return cloudpickle.dumps(function)
    except Exception:  # such as an open file. No stored run can then be known to be the same.
        return secrets.token_bytes()
    finally:
        if is_ours:
            with suppress(ValueError):
                cloudpickle.unregister_pickle_by_value(module)
