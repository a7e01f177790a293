"""GeoJSON, GeoPackages, shapefiles and GeoDataFrames as shapes with attributes."""

import re
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.errors import InputError
from ridepool.inputs.context import ReadContext
from ridepool.inputs.coordinate_systems import LON_LAT, transformed
from ridepool.inputs.extras import library
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.tables.table import LARGEST
from ridepool.inputs.tables.text import MAX_BYTES, first_bytes, read_json
from ridepool.inputs.tables.values import text_of

_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_GDAL_STARTS = re.compile(rb"(?s)\x00\x00\x27\x0a|SQLite format.{55}GP")


class Layer(NamedTuple):
    source: str
    shapes: np.ndarray  # of shapely
    attributes: dict[str, list[Any]]  # text, once read
    crs: str | None

    def shapes_in(self, crs: str | None) -> np.ndarray:
        """The shapes in another system. Where either is unknown, they are taken to be the same."""
        import shapely

        return shapely.transform(self.shapes, lambda at: transformed(at, self.crs, crs))


def read_layer(source: Path | GivenFrame, context: ReadContext) -> Layer | None:
    """None for a source that is none of these, such as a plain table."""
    if isinstance(source, GivenFrame):
        layer = _from_frame(source) if hasattr(source.frame, "geom_type") else None
    elif first_bytes(source).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"{":
        layer = _from_geojson(source, context)
    elif _GDAL_STARTS.match(first_bytes(source)) or source.suffix.lower() == ".zip":
        layer = _through_gdal(source, context)
    else:
        return None
    if layer is None:
        return None
    import shapely

    present = ~(shapely.is_missing(layer.shapes) | shapely.is_empty(layer.shapes))
    if not present.any():
        raise InputError(f"{layer.source} holds no shapes.")
    if not np.all(np.abs(shapely.get_coordinates(layer.shapes[present])) < LARGEST):
        raise InputError(f"{layer.source} has a coordinate that is not a finite number.")
    shapes = shapely.make_valid(shapely.force_2d(layer.shapes[present]))
    attributes = {
        name: [text_of(values[row]) for row in np.flatnonzero(present)]
        for name, values in layer.attributes.items()
    }
    return layer._replace(shapes=shapes, attributes=attributes)


def files_of_layer(path: Path) -> list[Path]:
    """A shapefile is several files."""
    endings = _SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else ()
    parts = (path.with_suffix(case(end)) for end in endings for case in (str.lower, str.upper))
    return [path, *filter(Path.is_file, parts)]


def _from_frame(given: GivenFrame) -> Layer:
    frame = given.frame
    is_numbered = frame.index.name is None and [*frame.index] == [*range(len(frame))]
    plain = frame.reset_index(drop=is_numbered or frame.index.name in getattr(frame, "columns", ()))
    attributes = {
        str(name): [*column] for name, column in plain.items() if column.dtype != "geometry"
    }
    crs = frame.crs and frame.crs.to_string()
    return Layer(f"The {given.name} table", np.array(frame.geometry.array), attributes, crs)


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


def _through_gdal(path: Path, context: ReadContext) -> Layer:
    shapely = library("shapely", f"Reading {path}")
    pyogrio = library("pyogrio", f"Reading {path}")
    faults = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, zipfile.BadZipFile)
    try:
        name = _checked_name(path)
        with warnings.catch_warnings(action="ignore"):
            layers = [(title, kind) for title, kind in pyogrio.list_layers(name) if kind]
            layers.sort(key=lambda layer: "Polygon" not in layer[1])
            if not layers:
                raise InputError(f"{path} holds no shapes.")
            about, _, outlines, columns = pyogrio.raw.read(name, layer=layers[0][0])
    except (*faults, OSError, UnicodeError) as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    if layers[1:]:
        context.note(f"{path.name} has several layers. Only {layers[0][0]!r} is read.")
    attributes = dict(zip(about["fields"], columns, strict=True))
    shapes = shapely.from_wkb(outlines, on_invalid="ignore")
    return Layer(str(path), shapes, attributes, about["crs"])


def _checked_name(path: Path) -> str:
    """What GDAL should open. It gets only these formats, since others can refer to addresses."""
    name, size = str(path.resolve()), sum(part.stat().st_size for part in files_of_layer(path))
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
            inside = [
                part for part in archive.namelist() if re.search(r"(?i)(^|/)[^./][^/]*\.shp$", part)
            ]
            with archive.open(inside[0] if inside else archive.namelist()[0]) as part:
                if len(inside) != 1 or not _GDAL_STARTS.match(part.read(100)):
                    raise InputError(f"{path} must hold exactly one shapefile. Unpack it.")
        name = f"/vsizip/{name}/{inside[0]}"
    if size > MAX_BYTES:
        raise InputError(f"{path} is past the limit of {MAX_BYTES // 10**6} MB. Cut it down.")
    return name
