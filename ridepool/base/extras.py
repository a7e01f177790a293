"""Libraries that only some files need."""

from importlib import import_module
from typing import Any

from ridepool.base.errors import InputError

_EXTRAS = {
    "osmium": "osm",
    "pyproj": "geo",
    "pyogrio": "geo",
    "shapely": "geo",
    "python_calamine": "excel",
    "pyarrow": "parquet",
}


def library(module: str, purpose: str) -> Any:
    """The module, or an error that names the extra which installs it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(
            f"{purpose} needs {package}: pip install 'ridepool[{_EXTRAS[package]}]'."
        ) from None
