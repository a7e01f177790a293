"""Where the workflow's files and the caches are, in a checkout and in an installed package."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from ridepool.base.errors import InputError

PACKAGE = Path(__file__).parents[1]


def bundled(name: str) -> Path:
    """A top-level file or folder of the project, such as `Snakefile` or `db`."""
    installed = PACKAGE / "_bundle"
    return (installed if installed.is_dir() else PACKAGE.parent) / name


def snakefile() -> str:
    """The path of ridepool's Snakefile, for `include:` or `module` in your own."""
    return str(bundled("Snakefile"))


def cache_folder(name: str) -> Path:
    """A writable folder for things that can be rebuilt, under `RIDEPOOL_CACHE` if that is set."""
    wanted = Path(os.environ.get("RIDEPOOL_CACHE") or user_cache_path("ridepool"))
    with suppress(OSError):
        return _writable(wanted / name)
    # A read-only or full home, as on some clusters, only costs the rebuilding.
    with suppress(OSError):
        return _writable(_private_temporary_folder() / name)
    raise InputError(f"Cannot write to the cache {wanted}. Set RIDEPOOL_CACHE to another folder.")


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:  # permissions don't tell all
        probe.write(bytes(4_096))
    return folder


def _private_temporary_folder() -> Path:
    """The same for all of a user's processes. It will hold code, so nobody else may write there."""
    folder = Path(tempfile.gettempdir(), f"ridepool-cache-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or found.st_mode & 0o077 or folder.is_symlink():
        raise PermissionError(folder)
    return folder
