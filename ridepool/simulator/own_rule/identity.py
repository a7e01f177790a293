"""Which code belongs to a rule, and what a function is called."""

import ast
import inspect
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ridepool.base.locations import PACKAGE

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_STANDARD_LIBRARY = Path(os.__file__).parent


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
        for name in _imported(pending.pop()) - {*found, *sys.stdlib_module_names, PACKAGE.name}:
            files = [path.parent / f"{name}.py", *sorted((path.parent / name).rglob("*.py"))]
            found[name] = [file.read_bytes() for file in files if file.is_file()]
            pending += found[name]
    return {name: sources for name, sources in sorted(found.items()) if sources}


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
