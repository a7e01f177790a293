"""Filling in the templates of the reports, which all extend pages.html."""

from collections.abc import Callable, Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from ridepool.base.version import __version__


def render(
    template: str, filters: Mapping[str, Callable[..., str]] | None = None, **values: object
) -> str:
    """`template` is a path within this package. All values are escaped."""
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(filters or {})
    return templates.get_template(template).render(version=__version__, **values)
