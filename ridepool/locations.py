"""Where the workflow's files and the caches are, in a checkout and in an installed package."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parent


def bundled(name: str) -> Path:
    """A top-level file or folder of the project, such as `Snakefile` or `db`."""
    installed = PACKAGE / "_bundle"
    return (installed if installed.is_dir() else PACKAGE.parent) / name


def cache_folder(name: str) -> Path:
    """A writable folder for things that can be rebuilt, under `RIDEPOOL_CACHE` if that is set."""
    folder = Path(os.environ.get("RIDEPOOL_CACHE") or user_cache_path("ridepool")) / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except OSError:
        pass
    # A read-only home, as on some clusters, only costs the rebuilding.
    return Path(tempfile.mkdtemp(prefix=f"ridepool-{name}-"))
