"""What a file's format does to its cells: merging, typing, packing and percent signs."""

import io
import zipfile
from datetime import timedelta
from decimal import Decimal
from uuid import UUID

import pandas as pd
import pytest
from backports import zstd

from ridepool import InputError, TownOptions, open_scenario
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.day_tables import read_day_table
from tests.exports import workbook_of
from tests.towns import AVENUE, ROW, noted, open_files, street_times, trip_shares, write

SHARES = {("a", "b"): 0.125, ("a", "c"): 0.375, ("d", "a"): 0.5}


def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path):
    rows = [
        [],
        [None, "Flows"],
        [None, "from", "to", "trips"],
        [None, "a", "b", 1],
        [None, None, "c", 3],
        [None, "d", "a", 4],
        [],
        [None, None, "b", 2],
    ]
    merged = ["B2:D2", "B4:B5", "B6:B7", "C6:C7", "D6:D7", "F1:F9"]
    scenario = open_files(tmp_path, ROW, workbook_of(rows, merged))
    assert trip_shares(scenario) == SHARES
    assert scenario.counts["trips_incomplete"] == 2
    assert noted(scenario, "a merged cell counts for each of its rows")


def test_merged_cells_in_an_open_document(tmp_path):
    def cells(*texts, span=1):
        start = f'<table:table-cell office:value-type="string" table:number-rows-spanned="{span}">'
        return "".join(f"{start}<text:p>{text}</text:p></table:table-cell>" for text in texts)

    rows = [
        cells("from", "to", "trips"),
        cells("a", span=2) + cells("b", 1),
        "<table:covered-table-cell/>" + cells("c", 3),
        cells("d", "a", 4),
    ]
    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        '<table:table table:name="Flows">'
        f'<table:table-row table:number-rows-repeated="3">{margin}</table:table-row>'
        + "".join(f"<table:table-row>{margin}{row}</table:table-row>" for row in rows)
        + "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    assert trip_shares(open_files(tmp_path, ROW, file.getvalue())) == SHARES


@pytest.mark.parametrize("backend", [None, "numpy_nullable", "pyarrow"])
@pytest.mark.parametrize("typed", [lambda n: Decimal(f"{n}.000000000"), lambda n: b"%d" % n])
def test_ids_and_amounts_as_databases_export_them(tmp_path, typed, backend):
    columns = {"from": [1, 3], "to": [4, 2], "trips": [30, 10]}
    path = tmp_path / "trips.parquet"
    pd.DataFrame(columns).map(typed).to_parquet(path)
    trips = pd.read_parquet(path, dtype_backend=backend) if backend else path
    scenario = open_scenario(write(tmp_path / "town", AVENUE), trips)
    assert trip_shares(scenario) == {("1", "4"): 0.75, ("3", "2"): 0.25}


def test_a_uuid_as_its_bytes(tmp_path):
    one, other = UUID(int=2**127 + 1), UUID(int=2**127 + 2)
    edges = pd.DataFrame({"from": [str(one)], "to": [str(other)], "time_s": 60, "oneway": False})
    trips = pd.DataFrame({"from": [one.bytes], "to": [other.bytes]})
    assert trip_shares(open_scenario(edges, trips)) == {(str(one), str(other)): 1}


@pytest.mark.parametrize("header", ["travel_time", "Link Time", "time_min"])
@pytest.mark.parametrize("form", ["parquet", "csv", "xlsx", "frame"])
def test_streets_whose_times_are_durations(tmp_path, header, form):
    rows = [["a", "b", 900, timedelta(seconds=75.5)], ["b", "a", 900, timedelta(minutes=2)]]
    frame = pd.DataFrame(rows, columns=["from", "to", "length_m", header])
    frame.to_parquet(tmp_path / "edges.parquet")
    frame.to_csv(tmp_path / "edges.csv", index=False)
    write(tmp_path, {"edges.xlsx": workbook_of([list(frame), *rows])})
    scenario = open_scenario(frame if form == "frame" else tmp_path / f"edges.{form}")
    assert street_times(scenario) == {("a", "b"): 75.5, ("b", "a"): 120}


def test_files_packed_with_zstandard(tmp_path):
    expected = open_files(tmp_path, ROW, "from,to\na,d\nb,c\n")
    packed = {f"{name}.zst": zstd.compress(text.encode()) for name, text in ROW.items()}
    in_two_frames = zstd.compress(b"from,to\na,d\n") + zstd.compress(b"b,c\n")
    town = write(tmp_path / "packed", packed | {"trips.csv.zst": in_two_frames})
    scenario = open_scenario(town, town / "trips.csv.zst")
    assert (scenario.digest, scenario.demand.name) == (expected.digest, "trips")
    assert scenario.network.positions is not None
    for damaged in (in_two_frames[:-3], b"from,to\na,d\n"):
        with pytest.raises(InputError, match=r"Cannot read .*trips\.csv\.zst"):
            open_scenario(town, write(town, {"trips.csv.zst": damaged}) / "trips.csv.zst")


def day_values(tmp_path, kind, cells):
    rows = "".join(f"{hour}:00;{cell}\n" for hour, cell in enumerate(cells))
    path = write(tmp_path, {"day.csv": f"time;{kind}\n{rows}"}) / "day.csv"
    return read_day_table(path, kind, ReadContext(TownOptions())).values.tolist()


@pytest.mark.parametrize(
    ("kind", "cells", "values"),
    [
        ("factor", ["80%", "1,2"], [0.8, 1.2]),
        ("factor", ["0.8", "1", "4 %"], [0.8, 1, 0.04]),
        ("factor", ["80", "100%"], [0.8, 1]),
        ("share", ["25%", "0.75", "0"], [0.25, 0.75, 0]),
        ("share", ["25%", "75", "0"], [0.25, 0.75, 0]),
    ],
)
def test_each_cell_may_be_a_percentage(tmp_path, kind, cells, values):
    assert day_values(tmp_path, kind, cells) == values


def test_bare_numbers_on_two_scales_among_percentages(tmp_path):
    with pytest.raises(InputError, match="line 3: share '74' needs a % sign"):
        day_values(tmp_path, "share", ["25%", "74", "1"])
