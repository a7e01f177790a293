"""The list of street formats, and which of them a file or a folder holds."""

import re
from pathlib import Path

from ridepool.base.errors import InputError
from ridepool.inputs.stop_lists import GTFS_STOPS
from ridepool.inputs.streets.csv_files import EDGE_TABLE
from ridepool.inputs.streets.files import (
    TABLE_ENDING,
    NetworkFiles,
    StreetFormat,
    beside,
    existing,
    files_in,
    is_typed,
    name_fits,
)
from ridepool.inputs.streets.graphml import GRAPHML
from ridepool.inputs.streets.matsim import MATSIM
from ridepool.inputs.streets.node_link import NODE_LINK
from ridepool.inputs.streets.osm import OSM
from ridepool.inputs.streets.routing_answers import ROUTING_ANSWER
from ridepool.inputs.streets.tntp import TNTP
from ridepool.inputs.tables.text import first_bytes

# The first whose pattern fits a file's name reads it. The last also takes what none claims.
STREET_FORMATS = (GRAPHML, OSM, TNTP, MATSIM, NODE_LINK, ROUTING_ANSWER, EDGE_TABLE)


def find_streets(path: Path) -> tuple[StreetFormat, NetworkFiles]:
    """The format and files of the network in a folder, or of the one that a file belongs to."""
    streets = _streets_in(path) if existing(path).is_dir() else path
    if name_fits(streets, rf"(.*[-_. ])?nodes?({TABLE_ENDING}|\.tntp)"):
        streets = beside(streets, "nodes?", "(edges?|links?|net)") or streets
    by_name = (each for each in STREET_FORMATS if name_fits(streets, each.file_names or ""))
    found = next(by_name, None) or _format_by_content(streets)
    return found, found.files(streets)


def _format_by_content(path: Path) -> StreetFormat:
    start = first_bytes(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").lower()
    marked = (each for each in STREET_FORMATS if each.mark and re.search(each.mark, start))
    return next(marked, STREET_FORMATS[-1])


def _streets_in(folder: Path) -> Path:
    ranked = [
        ((is_typed(file) or each in (MATSIM, NODE_LINK), rank), file)
        for file in files_in(folder) + files_in(folder / "base")  # as FleetPy keeps them
        for each in STREET_FORMATS
        for rank, pattern in each.names_in_folder.items()
        if name_fits(file, pattern)
    ]
    if not ranked and (folder / GTFS_STOPS).is_file():
        return folder / GTFS_STOPS
    if not ranked:
        raise InputError(
            f"{folder} holds no network, such as edges.csv, link.csv, *_net.tntp or *.graphml."
        )
    found = list(dict.fromkeys(file for rank, file in ranked if rank == min(ranked)[0]))
    if found[1:]:
        names = ", ".join(file.name for file in found)
        raise InputError(f"{folder} holds several networks. Name one of them: {names}.")
    return found[0]
