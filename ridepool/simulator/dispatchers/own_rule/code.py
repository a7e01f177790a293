"""A user's function: what identifies it, loading it, and one message for what goes wrong in it."""

import logging
import secrets
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ridepool.base.digests import digest_of
from ridepool.base.errors import InputError, did_you_mean, named, quoted
from ridepool.base.values import file_path
from ridepool.simulator.dispatchers.own_rule.identity import (
    RESERVED_NAMES,
    innermost,
    is_users,
    label_of,
    modules_beside,
)
from ridepool.simulator.dispatchers.own_rule.surroundings import Surroundings

Choose = Callable[[Any, list[Any]], Any]
MAX_FILE_BYTES = 10_000_000
_loading: set[Path] = set()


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
    state: str | None = field(default=None, compare=False, repr=False)  # of a function, as given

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
        source, _, digest = _read(path)
        return cls(f"{path.name}:{function}", digest, path, source)

    @property
    def location(self) -> str:
        """What `of` finds it by again."""
        return f"{self.path}:{self.name.rpartition(':')[2]}"

    def is_as_given(self) -> bool:
        """A function that keeps state carries it from run to run, which a file cannot."""
        return self.state is None or self.state == _state_of(self.content)

    def load(self, seed: int = 0) -> tuple[Choose, Surroundings]:
        """A file is run anew each time, so that no run of the simulator sees another's state."""
        if callable(self.content):
            return self.content, Surroundings(seed)
        if self.path is None:
            raise InputError(f"Only the name of the rule {self.name} is known, and not its file.")
        source, helpers, digest = _read(self.path, self.content)
        if digest != self.digest:
            what = f"{self.path} or a module beside it" if helpers else self.path
            raise InputError(f"{what} has changed since the study began. Run it again.")
        name = f"rule_{self.path.stem}" if self.path.stem in RESERVED_NAMES else self.path.stem
        surroundings = Surroundings(seed, self.path.parent, [name, *helpers])
        with surroundings.entered():
            module = self._run_file(self.path, source, name)
        functions = {name: each for name, each in vars(module).items() if callable(each)}
        if (wanted := self.name.rpartition(":")[2]) not in functions:
            hint = did_you_mean(wanted, functions) if functions else "It has none."
            raise InputError(f"{self.path} has no function {quoted(wanted)}. {hint}")
        return functions[wanted], surroundings

    def _run_file(self, path: Path, source: bytes, name: str) -> ModuleType:
        if path in _loading:
            raise InputError('It loads itself. Put that call under `if __name__ == "__main__":`.')
        module = sys.modules[name] = ModuleType(name)  # dataclasses and numba look it up
        module.__file__ = str(path)
        _loading.add(path)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            raise self.failure(error) from error
        finally:
            _loading.remove(path)
        return module

    def failure(self, error: BaseException, function: Choose | None = None) -> InputError:
        """Names the last line of the user's own code that led to the error."""
        places = [(at.filename, at.lineno) for at in traceback.extract_tb(error.__traceback__)]
        cause = str(error)
        if isinstance(error, SyntaxError):
            places, cause = [*places, (error.filename or "", error.lineno)], error.msg
        own = [
            f"{file}, line {line}"
            for file, line in places
            if line and (file == str(self.path) or (is_users(file) and file != "<string>"))
        ]
        place = f" in {where}" if (where := own[-1] if own else _definition(function)) else ""
        what = ": ".join(filter(None, [type(error).__name__, " ".join(cause.split())]))
        return InputError(f"The rule {self.name} failed{place}, with {what}")

    def wrong_answer(self, function: Choose, answer: object) -> InputError:
        place = f" ({where})" if (where := _definition(function)) else ""
        return InputError(
            f"The rule {self.name}{place} must return one of its offers unchanged, or None. "
            f"It returned a value of type {type(answer).__name__} that is neither."
        )


@lru_cache
def note_once(code: RuleCode, text: str) -> None:
    logging.getLogger("ridepool").warning("note: The rule %s %s", code.name, text)


def _definition(function: Choose | None) -> str:
    code = getattr(innermost(function), "__code__", None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else ""


class _File(NamedTuple):
    source: bytes
    helpers: list[str]  # the modules beside it that it imports
    digest: str


def _read(path: Path, source: bytes | None = None) -> _File:
    try:
        if source is None:
            with path.open("rb") as file:
                source = file.read(MAX_FILE_BYTES + 1)
        helpers = modules_beside(path, source) if len(source) <= MAX_FILE_BYTES else None
    except (OSError, ValueError) as error:
        cause, which = getattr(error, "strerror", error), getattr(error, "filename", path)
        raise InputError(f"Cannot read the rule's file {which}: {cause}.") from None
    if helpers is None:
        raise InputError(f"{path} is past the limit of {MAX_FILE_BYTES:,} bytes for a rule.")
    return _File(source, list(helpers), digest_of(source, *chain(*helpers.values())))


def _state_of(function: object) -> str | None:
    from ridepool.simulator.dispatchers.own_rule.fingerprint import state_of  # slow to import

    return state_of(function)


def _of_function(function: Choose) -> RuleCode:
    code = getattr(innermost(function), "__code__", None)
    path = Path(code.co_filename) if code else None
    place, files = "python", ""
    if path:
        with suppress(InputError):  # a notebook's cell has no file
            place, files = path.name, _read(path).digest
    name, state = f"{place}:{label_of(function)}", _state_of(function)
    # Without its state, no stored run can be known to be the same.
    return RuleCode(name, digest_of(files, state or secrets.token_bytes()), path, function, state)
