"""Which code belongs to a rule, and what a function is called."""

import ast
import inspect
import os
import sys
from contextlib import suppress
from functools import cache, partial
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from ridepool.base.locations import PACKAGE

RESERVED_NAMES = {*sys.stdlib_module_names, PACKAGE.name, "__main__"}  # no user's module gets these
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_STANDARD_LIBRARY = Path(os.__file__).parent


@cache  # it is asked of every loaded module after each stored run
def is_users(file: str) -> bool:
    """Whether it is neither ours nor an installed library's."""
    path = Path(file)
    is_known = path.is_relative_to(PACKAGE) or path.is_relative_to(_STANDARD_LIBRARY)
    return not (is_known or file.startswith("<frozen") or _LIBRARY_FOLDERS & {*path.parts})


def modules_beside(path: Path, source: bytes) -> dict[str, list[bytes]]:
    """The sources of those that it imports, directly or not. None of them is run."""
    found: dict[str, list[bytes]] = {}
    pending = [source]
    while pending:
        for name in _imported(pending.pop()) - {*found, *RESERVED_NAMES}:
            found[name] = [file.read_bytes() for file in _files_of(path.parent / name)]
            pending += found[name]
    return {name: sources for name, sources in sorted(found.items()) if sources}


def _files_of(module: Path) -> list[Path]:
    """As in Python, a folder without `__init__.py` gives way to an installed library."""
    files = [module.with_suffix(".py"), *sorted(module.rglob("*.py"))]
    if module.is_dir() and not (module / "__init__.py").exists():
        installed = PathFinder.find_spec(module.name)
        files = files[:1] if installed and installed.origin else files
    return [file for file in files if file.is_file()]


def _imported(source: bytes) -> set[str]:
    names = []
    with suppress(SyntaxError, ValueError, RecursionError):  # running it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names += [each.name for each in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return {name.partition(".")[0] for name in names}


def innermost(function: Any) -> Any:
    """The plain function behind a `partial`, a decorator or an object that can be called."""
    function = inspect.unwrap(function.func if isinstance(function, partial) else function)
    return function if inspect.isroutine(function) else type(function).__call__


def label_of(function: Any) -> str:
    """Such as `weighted(by=2)`, so that a table tells the variants of a rule apart."""
    if hasattr(function, "__name__") or not isinstance(function, partial):
        return str(getattr(function, "__name__", type(function).__name__))
    given = [*(("", each) for each in function.args), *function.keywords.items()]
    shown = (
        f"{name}={value}".removeprefix("=")
        for name, value in given
        if isinstance(value, int | float | str)
    )
    return f"{label_of(function.func)}({', '.join(shown)})".removesuffix("()")
