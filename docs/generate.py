"""Writes what follows from the code's declarations: `python -m docs.generate`.

That is the stub that editors read, and each table in the docs that stands between the comments
`generated: NAME` and `end`. A test fails while any of them is out of date.
"""

import ast
import inspect
import re
import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import ridepool
from ridepool.base.errors import flag_of
from ridepool.base.options import Option
from ridepool.booked.question import RoutingOptions
from ridepool.inputs.options import TownOptions
from ridepool.simulator.dispatchers.registry import dispatcher_options
from ridepool.simulator.measuring.outcome import MEASUREMENTS
from ridepool.store.catalog import describe
from ridepool.store.database import Database

ROOT = Path(__file__).parents[1]
STUB = ROOT / "ridepool" / "__init__.pyi"
STUB_HEADER = """# Written by docs/generate.py.

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pandas import DataFrame

from ridepool.api.predicting import Prediction
from ridepool.booked.answer import Routing
from ridepool.sizing.answer import Sizing
"""


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [[*header], ["---" for _ in header], *rows]
    escaped = ((cell.replace("|", r"\|") for cell in line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)


def options_table(options: Mapping[str, Option]) -> str:
    def row(name: str, option: Option) -> list[str]:
        flag = f"{flag_of(name)} {option.placeholder}".strip()
        meaning = option.help[0].upper() + option.help[1:]
        return [f"`{flag}`", f"`{name}`", meaning, option.default_text]

    header = ["Flag", "Config key and keyword", "Meaning", "Default"]
    return table(header, (row(name, option) for name, option in options.items()))


def measurements_table() -> str:
    rows = ([f"`{name}`", about["unit"], about["meaning"]] for name, about in MEASUREMENTS.items())
    return table(["Measurement", "Unit", "Meaning"], rows)


def columns_tables() -> str:
    with TemporaryDirectory() as folder:
        relations = describe(Database(Path(folder, "empty.sqlite"), write=True))
    parts = []
    for name, (description, columns) in relations.items():
        parts += [f"## `{name}`", description]
        if name == "sweep_results":
            parts.append("It has the columns of `results` except `in_study`, plus:")
            columns = {"sweep": columns["sweep"]}
        elif name in ("results", "runs"):
            parts.append("It has a column for each of [the measurements](measurements.md), and:")
            columns = {key: value for key, value in columns.items() if key not in MEASUREMENTS}
        rows = ([f"`{column}`", *meaning] for column, meaning in columns.items())
        parts.append(table(["Column", "Unit", "Meaning"], rows))
    return "\n\n".join(parts)


TABLES: dict[str, Callable[[], str]] = {
    "town options": lambda: options_table(TownOptions.options()),
    "dispatcher options": lambda: options_table(dispatcher_options()),
    "routing options": lambda: options_table(RoutingOptions.options()),
    "measurements": measurements_table,
    "columns": columns_tables,
}


def stub() -> str:
    imports, functions = [STUB_HEADER], [f"__all__ = {ridepool.__all__}", "__version__: str"]
    for name in ridepool.__all__:
        member = getattr(ridepool, name)
        if hasattr(member, "__wrapped__"):
            functions.append(_spelled_out(member))
        else:
            imports.append(f"from {member.__module__} import {name} as {name}")
    text = "\n".join([*imports, *functions])
    for command in (["check", "--select", "I,RUF022,UP037,PYI020", "--fix-only"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", str(STUB)]
        text = subprocess.check_output(ruff, input=text, encoding="utf-8", cwd=ROOT)
    return text


def _spelled_out(function: Callable[..., object]) -> str:
    """The function as it is written, with its `**options` replaced by what they stand for."""
    [written] = ast.parse(inspect.getsource(function)).body
    assert isinstance(written, ast.FunctionDef) and written.returns
    own = written.args
    named = {argument.arg for argument in own.args + own.kwonlyargs}
    own.kwarg = None
    own.kw_defaults = [
        ast.Constant(...) if isinstance(each, ast.Name) else each for each in own.kw_defaults
    ]
    parameters = inspect.signature(function).parameters.values()
    options = [
        f"{each.name}: {each.annotation} = None" for each in parameters if each.name not in named
    ]
    lines = (inspect.getdoc(function) or "").splitlines()
    doc = "\n".join(textwrap.fill(line, 96, subsequent_indent="    ") for line in lines)
    listed = ", ".join([ast.unparse(own), *options])
    head = f"def {written.name}({listed}) -> {ast.unparse(written.returns)}:"
    return head + textwrap.indent(f'\n"""{doc}\n"""', "    ")


def generated() -> dict[Path, str]:
    """Each file as it should be."""
    files = {STUB: stub()}
    for page in ROOT.glob("docs/*.md"):
        files[page] = re.sub(
            r"(<!-- generated: (.*?) -->).*?(<!-- end -->)",
            lambda found: f"{found[1]}\n\n{TABLES[found[2]]()}\n\n{found[3]}",
            page.read_text(encoding="utf-8"),
            flags=re.DOTALL,
        )
    return files


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8")
