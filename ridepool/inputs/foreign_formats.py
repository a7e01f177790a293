"""Well-known formats that cannot serve where they were given, and what to do about them."""

import re
from pathlib import Path

from ridepool.base.errors import InputError, named

_AS_TABLE = "Export its table as CSV or Parquet"
_AS_STREETS = "Export its links as a table with from, to and length, and its nodes with x and y"
_AS_MATRIX = "Export it as a table with origin, destination and trips"
_AS_LAYER = (
    "Export its table as CSV: streets with from, to and length, and places with lon and lat. "
    "Polygons go to {zones} or {area}, and points to {stops}"
)
_XML = rb"\s*(<[?!][^<>]*>\s*|<!--(?s:.*?)-->\s*){0,4}<(\w+:)?"
_JSON = rb"(?s)\s*\{.*"

# How a file starts, what it then is, and the advice. The first that fits counts.
_BY_CONTENT = (
    (rb"(?s)PK\x03\x04.*(stop_times|agency|routes)\.txt", "a GTFS feed",
     "With its stops.txt, it can serve as {stops} or as the network"),
    (rb"(?s)PK\x03\x04.*\.(shp|dbf|prj|cpg)", "a zipped shapefile", _AS_LAYER),
    (rb"PK\x03\x04", "a zip archive", "Unpack it, or save a spreadsheet as .xlsx or CSV"),
    (rb"7z\xbc\xaf|Rar!|\xfd7zXZ|\x28\xb5\x2f\xfd|(?s:.{257})ustar", "an archive", "Unpack it"),
    (rb"\xd0\xcf\x11\xe0", "an Office document", "Save a spreadsheet as .xlsx or CSV"),
    (rb"PAR1", "a packed Parquet file", "Unpack it"),
    (rb"(?s)SQLite format.{55}GP", "a GeoPackage", _AS_LAYER),
    (rb"SQLite format", "an SQLite database", _AS_TABLE),
    (rb"(?s).{4}Standard (Jet|ACE)", "an Access database", _AS_TABLE),
    (rb"\x00\x00\x27\x0a", "a shapefile", _AS_LAYER),
    (rb"fgb\x03", "a FlatGeobuf file", _AS_LAYER),
    (rb"\x89HDF", "an HDF5 file, such as an OMX matrix", _AS_MATRIX),
    (rb"ARROW1|FEA1", "an Arrow or Feather file", _AS_TABLE),
    (rb"\x93NUMPY", "a NumPy array", _AS_MATRIX),
    (rb"\x80[\x02-\x05]", "a Python pickle", "Load it in Python, and pass the graph or DataFrame"),
    (rb"RD[XA][23]\n|X\n\x00\x00", "an R data file", _AS_TABLE),
    (rb"\$FL[23]", "an SPSS file", _AS_TABLE),
    (rb"<stata_dta>", "a Stata file", _AS_TABLE),
    (rb"MATLAB \d", "a MATLAB file", _AS_TABLE),
    (rb"%PDF", "a PDF document", "Ask for its table as CSV or as a workbook"),
    (rb"\x89PNG|\xff\xd8\xff|II\*\x00|MM\x00\*", "an image", "Give a table or a street file"),
    (rb"\xff\xe0\x04o5", "an o5m extract", "Convert it with `osmium cat IN -o OUT.osm.pbf`"),
    (rb"(?s).{4}\x0a\x09OSMHeader", "an OpenStreetMap extract", "Give it as the network"),
    (rb"\$VISION", "a PTV Visum network file", _AS_STREETS),
    (rb"\$[OVS][MRN]*\s*(;|\r|\n)", "a PTV Visum matrix", _AS_MATRIX),
    (rb"(c.*\n)*t (nodes|links|matrices)", "an Emme transaction file", _AS_TABLE),
    (rb"(?i)\*vertices", "a Pajek graph", "Save it as GraphML"),
    (rb"(?s)(Creator.*?)?\s*graph\s*\[", "a GML graph", "Save it as GraphML"),
    (rb'(?s)\s*(strict )?(di)?graph[\w "]*\{', "a Graphviz graph", "Save it as GraphML"),
    (_XML + rb"net[\s>]", "a SUMO network", "Convert it with `netconvert --matsim-output`"),
    (_XML + rb"(routes|trips)[\s>]", "a SUMO route file", "Export its trips as a table"),
    (_XML + rb"(population|plans|events)[\s>]", "a MATSim file of plans or events",
     "Give the run's output_trips.csv.gz instead"),
    (_XML + rb"(network|osm|graphml)[\s>]", "a street network", "Give it as the network"),
    (_XML + rb"OpenDRIVE", "an OpenDRIVE network", _AS_STREETS),
    (_XML + rb"gexf", "a GEXF graph", "Save it as GraphML"),
    (_XML + rb"kml", "a KML file", "Save it as GeoJSON or CSV"),
    (_XML + rb"gpx", "a GPX track", "Export its points as CSV"),
    (_XML + rb"(html|HTML|table)[\s>]", "a web page", "Download the file itself, or save a CSV"),
    (_XML + rb"Workbook", "an Excel 2003 XML workbook", "Save it as .xlsx or CSV"),
    (rb"\s*<\?xml", "an XML file of an unknown kind", _AS_TABLE),
    (_JSON + rb'"type"\s*:\s*"Topology"', "a TopoJSON file", "Save it as GeoJSON"),
    (_JSON + rb'"type"\s*:\s*"(Feature|(Multi)?Polygon)', "a GeoJSON file", _AS_LAYER),
    (_JSON + rb'"elements"\s*:', "Overpass JSON", "Ask Overpass for XML, with [out:xml]"),
    (rb'\s*(\[\s*)?\{\s*"', "a JSON file", _AS_TABLE),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file with `git lfs pull`"),
)  # fmt: skip
_BY_ENDING = {
    ".dbf": ("a shapefile's dBASE table", _AS_TABLE),
    ".ver": ("a PTV Visum version file", _AS_STREETS),
    ".dwg": ("a CAD drawing", _AS_STREETS),
    ".dxf": ("a CAD drawing", _AS_STREETS),
    ".dta": ("a Stata file", _AS_TABLE),
    ".sas7bdat": ("a SAS data set", _AS_TABLE),
    ".kmz": ("a KMZ file", "Save it as GeoJSON or CSV"),
    ".numbers": ("an Apple Numbers spreadsheet", "Save it as .xlsx or CSV"),
}


def refuse_foreign(path: Path, start: bytes) -> None:
    """Raise if the file, which starts with these bytes, is known not to be a table."""
    start = start[:4_000].removeprefix(b"\xef\xbb\xbf")
    by_content = (rest for pattern, *rest in _BY_CONTENT if re.match(pattern, start))
    if found := _BY_ENDING.get(path.suffix.lower()) or next(by_content, None):
        advice = found[1].format(zones=named("zones"), area=named("area"), stops=named("stops"))
        raise InputError(f"{path} is {found[0]}, which cannot be read here. {advice}.")
