"""Filling in the templates of the reports, which all extend pages.html."""

import base64
import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from ridepool.base.version import __version__
from ridepool.figures.board import without_flags


def render(
    template: str, filters: Mapping[str, Callable[..., str]] | None = None, **values: object
) -> str:
    """`template` is a path within this package. All values are escaped.

    A page with a `replay` may run that one script, and no page loads anything.
    """
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(filters or {}, without_flags=without_flags)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = (
        Path(__file__).with_name("replay.js").read_text("utf-8") if values.get("replay") else ""
    )
    script_hash = script and base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = templates.get_template(template)
    return page.render(version=__version__, script=script, script_hash=script_hash, **values)
