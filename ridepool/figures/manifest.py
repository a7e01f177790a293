"""Which files in a folder the study drew, so that none outlives its data. Light to import."""

from collections.abc import Iterable
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.base.whole_files import written_whole

REPORT = "report.html"
_MANIFEST = ".drawn"


def announce(folder: Path, names: Iterable[str]) -> None:
    """List files before writing them, so that an interruption leaves none unlisted."""
    listed = dict.fromkeys([*_listed(folder), *names])
    with written_whole(folder / _MANIFEST) as file:
        file.write("\n".join(listed).encode())


def is_complete(folder: Path) -> bool:
    """Whether the last drawing got to its end, and all its files are still there."""
    names = _listed(folder)
    return REPORT in names and all((folder / name).is_file() for name in names)


def remove_figures(folder: Path) -> None:
    """Delete what the study drew. Anything else in the folder stays."""
    if not folder.is_dir():
        return
    try:
        for name in (*reversed(_listed(folder)), _MANIFEST):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot replace the figures in {folder}: {error.strerror}.") from error


def _listed(folder: Path) -> list[str]:
    try:
        lines = (folder / _MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return []
    return [name for name in lines if name and Path(name).name == name]
