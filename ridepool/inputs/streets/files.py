"""Which files make up a network: the streets, and those that lie beside them. Light to import."""

import os
import re
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.streets.street_map import StreetMap
from ridepool.model.model_networks import is_model_name

TABLE_ENDING = r"\.(csv|tsv|txt|xls[xmb]?|ods|parquet)"
_PACKED = r"(\.gz|\.bz2|\.zst)?"


class NetworkFiles(NamedTuple):
    streets: Path
    nodes: Path | None = None
    config: Path | None = None  # GMNS
    use_groups: Path | None = None  # GMNS
    crs: Path | None = None  # FleetPy

    @property
    def name(self) -> str:
        """What to call the network: the file's name, or the folder's if that says nothing."""
        name = re.sub(r"(?i)(^|[-_. ])((edge|link)s?|net)$", "", plain_name(self.streets))
        folder = self.streets.absolute().parent
        return name or (folder.parent if folder.name == "base" else folder).resolve().name or "town"


class StreetFormat(NamedTuple):
    read: Callable[[NetworkFiles, ReadContext], StreetMap]
    file_names: str | None  # a pattern
    mark: bytes | None  # a pattern near the start of a file whose name does not tell
    names_in_folder: dict[int, str]  # patterns by rank; the lowest that a folder holds wins
    files: Callable[[Path], NetworkFiles] = NetworkFiles  # finds those beside the streets


def names_file(network: str) -> bool:
    """Whether a network is meant as a path. A model's name wins over a file of that name."""
    path = Path(network)
    return not is_model_name(network) and (
        path.name != network or "." in network or os.path.lexists(network)
    )


def plain_name(path: Path) -> str:
    """A file's name without its extensions."""
    return re.sub(rf"(?i)(\.osm|\.tntp|\.graphml)?\.\w+?{_PACKED}$", "", path.name)


def existing(path: Path) -> Path:
    if not os.path.exists(path):  # noqa: PTH110, which would raise for a name that is too long
        near = get_close_matches(path.name, [file.name for file in files_in(path.parent)], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"There is no file {path}.{hint}")
    return path


def beside(path: Path, part: str, replacement: str) -> Path | None:
    """The file whose name has the replacement in place of the last such part of this one's."""
    found = re.fullmatch(rf"(?i)(.*[-_. ]|){part}(?P<rest>[-_. ].*|)", plain_name(path))
    if found is None:
        return None
    pattern = rf"{re.escape(found[1])}{replacement}{re.escape(found['rest'])}(\.tntp)?"
    pattern += rf"({TABLE_ENDING}|\.tntp)"
    files = [file for file in files_in(path.parent) if name_fits(file, pattern)]
    return min(files, key=lambda file: (file.suffix != path.suffix, is_typed(file)), default=None)


def is_typed(path: Path) -> bool:
    """Whether it is a workbook or Parquet. In a folder, a text file of the same name goes first."""
    return name_fits(path, r".*\.(xls[xmb]?|ods|parquet)")


def name_fits(path: Path, pattern: str) -> bool:
    return re.fullmatch(f"({pattern}){_PACKED}", path.name, re.IGNORECASE) is not None


def files_in(folder: Path) -> list[Path]:
    try:
        return sorted(
            file
            for file in folder.iterdir()
            if file.is_file() and not file.name.startswith((".", "~$"))
        )
    except (OSError, ValueError):
        return []
