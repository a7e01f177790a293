"""From a street file, a graph or DataFrames to a town. A file is read once."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ridepool.base.cache_files import remembered
from ridepool.base.digests import code_digest, digest_of, file_digest
from ridepool.base.errors import InputError, named
from ridepool.base.values import file_path
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import is_frame
from ridepool.inputs.streets.cleaning import clean
from ridepool.inputs.streets.csv_files import EDGE_TABLE
from ridepool.inputs.streets.files import NetworkFiles, StreetFormat
from ridepool.inputs.streets.formats import find_streets
from ridepool.inputs.streets.graphs import read_graph
from ridepool.inputs.streets.osm import OSM
from ridepool.inputs.streets.routing_answers import ROUTING_ANSWER
from ridepool.inputs.streets.town import Town
from ridepool.model.network import Network

REMEMBERED_FROM_BYTES = 100_000  # an extract is, whatever its size
# These play no part in reading streets. Areas do, by their shapes.
_OTHER_OPTIONS = {"window", "days", "where", "replay", "period", "day_profile", "time_zone"}
_OTHER_OPTIONS |= {
    "date_order",
    "zones",
    "speed_factor",
    "stops",
    "max_walk",
    "area",
    "service_area",
}


def read_town(source: object, context: ReadContext) -> Town:
    town = _town(source, context)
    if context.options.mode and not context.has_used_mode:
        context.warnings.append(f"{named('mode')} is not used, as {town.name} names no modes.")
    return town


def _town(source: object, context: ReadContext) -> Town:
    if isinstance(source, Network):
        if context.areas:
            raise InputError(
                f"{context.areas_in_words} needs a street file, and not {source.name}."
            )
        context.ignore_units(source.name)
        return Town.of(source)
    if is_frame(source) or (isinstance(source, tuple | list) and any(map(is_frame, source))):
        from ridepool.inputs.streets.frames import read_frames  # pandas is slow to import

        return clean("town", read_frames(source, context), context)
    if not isinstance(source, str | os.PathLike):
        return clean(*read_graph(source, context), context)
    street_format, files = find_streets(file_path("network", source))
    if street_format is OSM:
        context.ignore_units(files.streets.name)

    def read() -> tuple[Town, ReadContext]:
        own = ReadContext(context.options, area=context.area, service_area=context.service_area)
        town = clean(files.name, street_format.read(files, own), own)
        return town, replace(own, options=type(own.options)(), area=None, service_area=None)

    key = _key(street_format, files, context)
    town, said = read() if key is None else remembered(key, read)
    context.take_over(said)
    return town


def _key(street_format: StreetFormat, files: NetworkFiles, context: ReadContext) -> str | None:
    """None if it is not worth keeping, or if it may be a matrix, which takes in a list of stops."""
    paths, options = list(filter(None, files)), context.options
    has_list = not isinstance(options.stops, int | str | None) or "stops" in options.files()
    if street_format in (EDGE_TABLE, ROUTING_ANSWER) and has_list:
        return None
    if not all(map(Path.is_file, paths)):  # a pipe can be read only once
        return None
    if street_format is not OSM and files.streets.stat().st_size < REMEMBERED_FROM_BYTES:
        return None
    unused = _OTHER_OPTIONS | ({"column", "max_snap", "decimal"} if street_format is OSM else set())
    return digest_of(
        code_digest(__name__),
        *(sys.version, np.__version__, named("area")),  # notes name options as their user does
        repr([(name, getattr(options, name)) for name in options.options() if name not in unused]),
        *(f"{name} {area.digest}" for name, area in context.areas.items()),
        *(files.name, repr(files), *map(file_digest, paths)),
    )
