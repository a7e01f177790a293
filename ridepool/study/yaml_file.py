"""Reading a YAML file without the traps: repeated keys, octal 010, and 1e3 taken for text."""

import os
import re
import sys
from pathlib import Path
from typing import Any

import yaml

from ridepool.base.errors import InputError, quoted
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.text import read_text

MAX_LENGTH = 2_000_000
_INT, _FLOAT, _DATE, _MERGE = (
    f"tag:yaml.org,2002:{name}" for name in ("int", "float", "timestamp", "merge")
)


class _Loader(yaml.SafeLoader):
    """Numbers are decimal, keys are text, and a key may stand only once."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                if key.value in seen:
                    problem = f"the key {quoted(key.value)} stands twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
                key.tag = self.DEFAULT_SCALAR_TAG
        return node


_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag not in (_INT, _FLOAT, _DATE)]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
_Loader.add_implicit_resolver(
    _INT, re.compile(r"[-+]?[0-9]{1,30}(_[0-9]{3}){0,9}$"), "-+0123456789"
)
_Loader.add_implicit_resolver(
    _FLOAT,
    re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|\.inf|\.nan)$", re.IGNORECASE),
    "-+.0123456789",
)
_Loader.add_constructor(_INT, lambda _, node: int(node.value))


def read_yaml(path: Path) -> Any:
    if not os.path.lexists(path):
        raise InputError(f"There is no {path} in {Path.cwd()}. `ridepool init` writes a config.")
    context = ReadContext()
    text = read_text(path, context).replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page
    if context.notes:
        print(f"{path} is not Unicode, and is read as cp1252. Save it as UTF-8.", file=sys.stderr)
    if len(text) > MAX_LENGTH:
        raise InputError(f"{path} is past the limit of {MAX_LENGTH:,} characters for a config.")
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        source = f"{path}, line {mark.line + 1}" if mark else path
        problem = ", ".join(filter(None, [error.context, error.problem]))
        hint = " Indent with spaces, not tabs." if r"'\t'" in problem else ""
        raise InputError(f"{source}: broken YAML: {problem}.{hint}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: broken YAML: {str(error).splitlines()[0]}.") from None
