"""GeoJSON, GeoPackages, shapefiles and GeoDataFrames as shapes with attributes."""

import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT
from ridepool.base.errors import InputError, named, quoted
from ridepool.base.extras import library
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.tables.columns import bare, position_of
from ridepool.inputs.tables.table import LARGEST
from ridepool.inputs.tables.text import MAX_BYTES, first_bytes, read_json
from ridepool.inputs.tables.values import text_of

FLEX_ZONES = "locations.geojson"
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_GDAL_STARTS = re.compile(rb"(?s)\x00\x00\x27\x0a|SQLite format.{55}GP")
_PACKED_LAYER = re.compile(r"(?i)(^|/)[^./][^/]*\.(shp|gpkg)$")
_UNDEFINED = re.compile(r'(?i)\w+\["undefined|local_cs|engcrs')
_RUNNING_NUMBERS = ("fid", "id", "gid", "ogcfid", "objectid")  # as programs name a table's key

# For each option, the shapes that it wants and the usual titles of their layer.
_WANTED = {
    "area": (
        "Polygon",
        r"(service|study|operating|project)?(area|boundary|outline|extent)s?"
        r"|(bedien|bedienungs|untersuchungs)?gebiet|grenze|p[eé]rim[eè]tre",
    ),
    "zones": ("Polygon", r".*(zon[ea]|taz|zelle).*"),
    "stops": ("Point", r".*(stop|station|halte|arr[eê]t|parada|fermat).*"),
}
_WANTED["service_area"] = _WANTED["area"]
LAYER_ROLES = [f"{option}_layer" for option in _WANTED]  # by which `--column` chooses one


class Layer(NamedTuple):
    source: str
    shapes: np.ndarray  # of shapely
    attributes: dict[str, list[Any]]  # text, once read
    crs: str | None
    title: str = ""
    running_number: str = ""  # the attribute that only counts the rows


class _Entry(NamedTuple):
    """A layer that is yet to be read. The first two fields rank it."""

    has_other_shapes: bool
    has_other_title: bool
    title: str
    read: Callable[[], Layer]


def read_layer(source: Path | GivenFrame, context: ReadContext, option: str) -> Layer | None:
    """The layer that suits the option best. None for another source, such as a plain table."""
    if not (entries := _entries(source, context, option)):
        return None
    best, *others = entries
    layer = _with_shapes([best.read()])[0]
    if others:
        rival = others[0].title
        sentence = (
            f"{Path(layer.source).name} has several layers, and {named(option)} takes "
            f"{quoted(best.title)}. {named('column', f'{option}_layer={rival}')} chooses another."
        )
        (context.warnings.append if others[0][:2] == best[:2] else context.note)(sentence)
    return layer


def read_layers(source: Path | GivenFrame, context: ReadContext, option: str) -> list[Layer]:
    """Every layer that may suit the option, the likeliest first."""
    entries = _entries(source, context, option)
    return _with_shapes([entry.read() for entry in entries]) if entries else []


def is_usual_title(title: str, option: str) -> bool:
    return re.fullmatch(_WANTED[option][1], bare(title)) is not None


def files_of_layer(path: Path) -> list[Path]:
    """A shapefile is several files, and a folder stands for the GTFS-Flex feed in it."""
    if path.is_dir():
        if not (path / FLEX_ZONES).is_file():
            raise InputError(f"{path} is a folder, and holds no GTFS-Flex feed's {FLEX_ZONES}.")
        return [path / FLEX_ZONES]
    endings = _SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else ()
    parts = (path.with_suffix(case(end)) for end in endings for case in (str.lower, str.upper))
    return [path, *filter(Path.is_file, parts)]


def _entries(source: Path | GivenFrame, context: ReadContext, option: str) -> list[_Entry]:
    if isinstance(source, GivenFrame):
        has_shapes = hasattr(source.frame, "geom_type")
        return [_Entry(False, False, "", partial(_from_frame, source))] * has_shapes
    source = files_of_layer(source)[0]
    if member := _flex_zones_in(source):
        return [_Entry(False, False, "", partial(_from_feed, source, member, context))]
    start = first_bytes(source)
    if start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"{":
        return [_Entry(False, False, "", partial(_from_geojson, source, context))]
    if not (_GDAL_STARTS.match(start) or source.suffix.lower() == ".zip"):
        return []
    with _gdal(source) as pyogrio:
        names = _checked_names(source)
        found = [(name, *layer) for name in names for layer in pyogrio.list_layers(name)]
    found = [(name, title, kind) for name, title, kind in found if kind]
    if not found:
        raise InputError(f"{source} holds no shapes.")
    titles = [title for _, title, _ in found]
    if (at := position_of(context.choices.get(f"{option}_layer", ""), titles)) is not None:
        context.found_choices.add(f"{option}_layer")
        found = [found[at]]
    context.headers += titles
    found = [each for each in found if "Line" not in each[2]] or found[:1]
    entries = [
        _Entry(
            _WANTED[option][0] not in kind and kind != "Unknown",
            not is_usual_title(title, option),
            title,
            partial(_through_gdal, source, name, title, context),
        )
        for name, title, kind in found
    ]
    return sorted(entries, key=lambda entry: entry[:2])


def _with_shapes(layers: list[Layer]) -> list[Layer]:
    """Without the rows that have no shape, and without the layers that have none."""
    import shapely

    tidy = []
    for layer in layers:
        present = ~(shapely.is_missing(layer.shapes) | shapely.is_empty(layer.shapes))
        points = np.abs(shapely.get_coordinates(layer.shapes[present]))
        if not np.all(points < LARGEST):
            raise InputError(f"{layer.source} has a coordinate that is not a finite number.")
        shapes = shapely.make_valid(shapely.force_2d(layer.shapes[present]))
        attributes = {
            name: [text_of(values[row]) for row in np.flatnonzero(present)]
            for name, values in layer.attributes.items()
        }
        crs = layer.crs
        if crs and _UNDEFINED.match(crs):  # programs also write "undefined degrees" for metres
            crs = LON_LAT if crs.startswith("GEOG") and np.all(points <= (180, 90)) else None
        tidy += [layer._replace(shapes=shapes, attributes=attributes, crs=crs)] * (len(shapes) > 0)
    if not tidy:
        raise InputError(f"{layers[0].source} holds no shapes.")
    return tidy


def _from_frame(given: GivenFrame) -> Layer:
    frame = given.frame
    is_numbered = frame.index.name is None and [*frame.index] == [*range(len(frame))]
    plain = frame.reset_index(drop=is_numbered or frame.index.name in getattr(frame, "columns", ()))
    attributes = {
        str(name): [*column] for name, column in plain.items() if column.dtype != "geometry"
    }
    crs = frame.crs and frame.crs.to_string()
    return Layer(f"The {given.name} table", np.array(frame.geometry.array), attributes, crs)


def _flex_zones_in(path: Path) -> str | None:
    with suppress(zipfile.BadZipFile, OSError), zipfile.ZipFile(path) as archive:
        names = {Path(name).name.lower(): name for name in archive.namelist()}
        if names.keys() & {"stops.txt", "stop_times.txt", "agency.txt"} and FLEX_ZONES not in names:
            raise InputError(
                f"The feed {path} has no {FLEX_ZONES}, in which GTFS-Flex gives areas."
            )
        return names.get(FLEX_ZONES)
    return None


def _from_feed(path: Path, member: str, context: ReadContext) -> Layer:
    with unpacked(path, member) as file:
        return _from_geojson(file, context)._replace(source=str(path))


@contextmanager
def unpacked(path: Path, member: str) -> Iterator[Path]:
    """One file of a zipped feed."""
    try:
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
            if archive.getinfo(member).file_size > MAX_BYTES:
                raise InputError(f"{path} holds a very large feed. Unpack it.")
            yield Path(archive.extract(member, folder))
    except (zipfile.BadZipFile, zlib.error, OSError, RuntimeError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from None


def _from_geojson(path: Path, context: ReadContext) -> Layer:
    shapely = library("shapely", f"Reading {path}")
    content = read_json(path, context)
    try:
        features = content.get("features", [content])
        outlines = [feature.get("geometry", feature) for feature in features]
        shapes = np.array([each and shapely.geometry.shape(each) for each in outlines], object)
        rows = [{"id": each.get("id")} | (each.get("properties") or {}) for each in features]
        crs = (content.get("crs") or {}).get("properties", {}).get("name")
    except (
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{path} is not valid GeoJSON ({error}).") from None
    names = dict.fromkeys(name for row in rows for name, value in row.items() if value is not None)
    if crs is None and np.all(np.abs(shapely.get_coordinates(shapes)) <= (180, 90)):
        crs = LON_LAT
    return Layer(str(path), shapes, {name: [row.get(name) for row in rows] for name in names}, crs)


@contextmanager
def _gdal(path: Path) -> Iterator[Any]:
    pyogrio = library("pyogrio", f"Reading {path}")
    faults = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, zipfile.BadZipFile)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield pyogrio
    except (*faults, OSError, UnicodeError) as error:
        raise InputError(f"Cannot read {path}: {error}") from None


def _through_gdal(path: Path, name: str, title: str, context: ReadContext) -> Layer:
    shapely = library("shapely", f"Reading {path}")
    with _gdal(path) as pyogrio:
        read = partial(pyogrio.raw.read, name, layer=title, return_fids=True)
        if name.lower().endswith(".shp"):
            key, (about, keys, outlines, columns) = "", _decoded(read, path, context)
        else:
            key = pyogrio.read_info(name, layer=title)["fid_column"]
            about, keys, outlines, columns = read()
    attributes = dict(zip(about["fields"], columns, strict=True)) | ({key: keys} if key else {})
    counts_rows = bare(key) in _RUNNING_NUMBERS
    shapes = shapely.from_wkb(outlines, on_invalid="ignore")
    return Layer(str(path), shapes, attributes, about["crs"], title, key * counts_rows)


def _decoded(read: Callable[..., Any], path: Path, context: ReadContext) -> Any:
    """A shapefile's word on its encoding is often missing or wrong, so UTF-8 is tried first."""
    for encoding in ("UTF-8", context.options.encoding):
        with suppress(UnicodeError):
            content = read(encoding=encoding)
            if encoding or content[0]["encoding"] != "ISO-8859-1":  # GDAL's guess
                return content
    context.note(f"{path.name} is not Unicode, and is read as {named('encoding', 'cp1252')}.")
    return read(encoding="cp1252")


def _checked_names(path: Path) -> list[str]:
    """What GDAL should open. It gets only these formats, since others can refer to addresses."""
    names, size = [str(path.resolve())], sum(part.stat().st_size for part in files_of_layer(path))
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
            inside = [*filter(_PACKED_LAYER.search, archive.namelist())]
            if not inside or not all(_GDAL_STARTS.match(archive.open(n).read(100)) for n in inside):
                raise InputError(f"{path} holds no shapefile or GeoPackage. Unpack it.")
        names = [f"/vsizip/{names[0]}/{name}" for name in inside]
    if size > MAX_BYTES:
        raise InputError(f"{path} is past the limit of {MAX_BYTES // 10**6} MB. Cut it down.")
    return names
