"""The list of street formats, and which of them a file or a folder holds."""

from contextlib import suppress
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.inputs.streets.csv_files import EDGE_TABLE
from ridepool.inputs.streets.files import (
    TABLE_ENDING,
    NetworkFiles,
    StreetFormat,
    beside,
    existing,
    files_in,
    name_fits,
)
from ridepool.inputs.streets.graphml import GRAPHML
from ridepool.inputs.streets.osm import OSM
from ridepool.inputs.streets.tntp import TNTP

# The first whose pattern fits a file's name reads it. The last also takes what none claims.
STREET_FORMATS = (GRAPHML, OSM, TNTP, EDGE_TABLE)


def find_streets(path: Path) -> tuple[StreetFormat, NetworkFiles]:
    """The format and files of the network in a folder, or of the one that a file belongs to."""
    streets = _streets_in(path) if existing(path).is_dir() else path
    if name_fits(streets, rf"(.*[-_. ])?nodes?({TABLE_ENDING}|\.tntp)"):
        streets = beside(streets, "nodes?", "(edges?|links?|net)") or streets
    by_name = (each for each in STREET_FORMATS if name_fits(streets, each.file_names))
    found = next(by_name, None) or _format_by_content(streets)
    return found, found.files(streets)


def _format_by_content(path: Path) -> StreetFormat:
    start = b""
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            start = file.read(2_000).replace(b"\0", b"").lower()
    marked = (each for each in STREET_FORMATS if each.mark and each.mark in start)
    return next(marked, STREET_FORMATS[-1])


def _streets_in(folder: Path) -> Path:
    ranked = [
        (rank, file)
        for file in files_in(folder) + files_in(folder / "base")  # as FleetPy keeps them
        for each in STREET_FORMATS
        for rank, pattern in each.names_in_folder.items()
        if name_fits(file, pattern)
    ]
    if not ranked:
        raise InputError(
            f"{folder} holds no network, such as edges.csv, link.csv, *_net.tntp or *.graphml."
        )
    found = list(dict.fromkeys(file for rank, file in ranked if rank == min(ranked)[0]))
    if found[1:]:
        names = ", ".join(file.name for file in found)
        raise InputError(f"{folder} holds several networks. Name one of them: {names}.")
    return found[0]
