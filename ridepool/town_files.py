"""Which files make up a network: the streets, and those that lie beside them. Light to import."""

import os
import re
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ridepool.errors import InputError
from ridepool.scenario import names_file
from ridepool.town_options import STOPS_WITH_DEMAND, TownOptions

_TABLE = r"\.(csv|tsv|txt)"
_PACKED = r"(\.gz|\.bz2)?"
_FORMATS = {
    "graphml": r".*\.graphml(\.xml)?",
    "osm": r".*\.(osm(\.xml)?|pbf)",
    "tntp": r".*(\.tntp(\.txt)?|_net\.txt)",
}
# In a folder, the first of these patterns that any file matches marks the streets.
_STREET_FILES = (
    rf"(edge|link)s?{_TABLE}",
    rf"(.*[-_. ])?(edge|link)s?{_TABLE}|.*net\.tntp(\.txt)?"
    rf"|{_FORMATS['graphml']}|{_FORMATS['osm']}",
    rf"(edge|link)s?[-_. ].*{_TABLE}|.*_net\.txt",
)


class NetworkFiles(NamedTuple):
    streets: Path
    nodes: Path | None = None
    config: Path | None = None  # GMNS
    use_groups: Path | None = None  # GMNS
    crs: Path | None = None  # FleetPy

    @property
    def format(self) -> str:
        named = (name for name, pattern in _FORMATS.items() if _fits(self.streets, pattern))
        return next(named, None) or _format_by_content(self.streets)

    @property
    def name(self) -> str:
        """What to call the network: the file's name, or the folder's if that says nothing."""
        name = re.sub(r"(?i)(^|[-_. ])((edge|link)s?|net)$", "", plain_name(self.streets))
        folder = self.streets.absolute().parent
        return name or (folder.parent if folder.name == "base" else folder).resolve().name or "town"


def input_files(
    network: str | Path, demand: str | Path | None = None, options: TownOptions | None = None
) -> list[Path]:
    """Every file that opening the scenario would read."""
    from_file = isinstance(network, Path) or names_file(network)
    files = [*network_files(Path(network))] if from_file else []
    files.append(None if demand is None or demand == "uniform" else Path(demand))
    files.append(stops_file(options or TownOptions()))
    return [existing(path) for path in files if path is not None]


def stops_file(options: TownOptions) -> Path | None:
    stops = options.stops
    return Path(stops) if isinstance(stops, str) and stops != STOPS_WITH_DEMAND else None


def plain_name(path: Path) -> str:
    """A file's name without its extensions."""
    return re.sub(rf"(?i)(\.osm|\.tntp|\.graphml)?\.\w+?{_PACKED}$", "", path.name)


def existing(path: Path) -> Path:
    if not os.path.exists(path):  # noqa: PTH110, which would raise for a name that is too long
        near = get_close_matches(path.name, [file.name for file in _listing(path.parent)], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"There is no file {path}.{hint}")
    return path


def network_files(path: Path) -> NetworkFiles:
    """The files of the network in a folder, or of the one that a file belongs to."""
    streets = _streets_in(path) if existing(path).is_dir() else path
    if _fits(streets, rf"(.*[-_. ])?nodes?({_TABLE}|\.tntp)"):
        streets = _beside(streets, "nodes?", "(edges?|links?|net)") or streets
    files = NetworkFiles(streets)
    if files.format == "tntp":
        return files._replace(nodes=_beside(streets, "net", "nodes?"))
    if files.format != "csv":
        return files
    part = "(edge|link)s?"
    nodes = _beside(streets, part, "nodes?")
    config, use_groups = (_beside(streets, part, name) for name in ("config", "use_group"))
    crs = streets.with_name("crs.info")
    return NetworkFiles(streets, nodes, config, use_groups, crs if crs.is_file() else None)


def _format_by_content(path: Path) -> str:
    start = b""
    if not _fits(path, f".*{_TABLE}") and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            start = file.read(2_000).replace(b"\0", b"").lower()
    marks = {b"<graphml": "graphml", b"<osm": "osm", b"<number of links>": "tntp"}
    return next((name for mark, name in marks.items() if mark in start), "csv")


def _streets_in(folder: Path) -> Path:
    files = _listing(folder) + _listing(folder / "base")  # FleetPy keeps them one level down
    for pattern in _STREET_FILES:
        found = [file for file in files if _fits(file, pattern)]
        if len(found) == 1:
            return found[0]
        if found:
            names = ", ".join(file.name for file in found)
            raise InputError(f"{folder} holds several networks. Name one of them: {names}.")
    raise InputError(
        f"{folder} holds no network, such as edges.csv, link.csv, *_net.tntp or *.graphml."
    )


def _beside(path: Path, part: str, replacement: str) -> Path | None:
    """The file whose name has the replacement in place of the last such part of this one's."""
    found = re.fullmatch(rf"(?i)(.*[-_. ]|){part}(?P<rest>[-_. ].*|)", plain_name(path))
    if found is None:
        return None
    pattern = rf"{re.escape(found[1])}{replacement}{re.escape(found['rest'])}(\.tntp)?"
    pattern += rf"({_TABLE}|\.tntp)"
    return next((file for file in _listing(path.parent) if _fits(file, pattern)), None)


def _fits(path: Path, pattern: str) -> bool:
    return re.fullmatch(f"({pattern}){_PACKED}", path.name, re.IGNORECASE) is not None


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(
            file for file in folder.iterdir() if file.is_file() and not file.name.startswith(".")
        )
    except (OSError, ValueError):
        return []
