"""Workbooks, Parquet, long files, and formats that are refused by name."""

import gzip
import io
import sys
import zipfile
from datetime import datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridepool import InputError, TownOptions, open_scenario
from ridepool.inputs.tables import cells, delimited, parquet, sheet, text, workbooks
from ridepool.inputs.tables.packed import as_numbers, packed_type
from tests.towns import AVENUE, ROW, noted, open_files, real_data, trip_shares, write

TRIPS = """Pickup Time,from,to
2024-03-05 00:00:00,1,4
2024-03-05 07:10:30,3,2
2024-03-05 07:20:00,,2
2024-03-05 08:59:59,4,1
"""


def workbook(**pages):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


def save(table, path):
    {".xlsx": table.to_excel, ".parquet": table.to_parquet}[path.suffix](path)
    return path


@pytest.mark.parametrize("ending", [".xlsx", ".parquet"])
def test_typed_files_give_what_their_csv_gives(tmp_path, ending):
    expected = open_files(tmp_path, AVENUE, TRIPS, replay=True)
    for name in ("edges", "nodes"):
        save(pd.read_csv(tmp_path / "town" / f"{name}.csv"), tmp_path / f"{name}{ending}")
    table = pd.read_csv(tmp_path / "demand.csv", parse_dates=[0])
    trips = save(table.iloc[[3, 0, 2, 1]], tmp_path / f"trips{ending}")
    scenario = open_scenario(tmp_path, trips.rename(tmp_path / "export"), TownOptions(replay=True))
    assert (scenario.digest, scenario.demand.rate) == (expected.digest, expected.demand.rate)
    assert scenario.network.positions is not None


def test_a_workbook_as_a_planner_keeps_it(tmp_path):
    bookings = [
        ["Bookings in March"],
        [],
        [None, "Day", "Departure", "From", "To", "Remark"],
        [None, datetime(2024, 3, 5), time(7, 30), "a", "d", "two\nlines"],
        [None, datetime(2024, 3, 6), time(7, 45), "a", "d", '5" "'],
        [None, "Total", None, None, None, 2],
    ]
    content = workbook(
        About=[["Exported on", datetime(2024, 4, 1)]], March=bookings, April=bookings
    )
    scenario = open_files(tmp_path, ROW, content, window="07:00-08:00")
    assert (trip_shares(scenario), scenario.demand.rate) == ({("a", "d"): 1}, 1)
    assert noted(scenario, "(sheet March) is read, and not demand.csv (sheet April)")
    bookings[4][3] = "z"
    with pytest.raises(InputError, match="row 5: From 'z' is no node"):
        open_files(tmp_path, ROW, workbook(March=bookings))


def test_a_network_in_one_workbook(tmp_path):
    nodes = [["id", "x", "y"], [1, 0, 0], [2, 1234, 0]]
    content = workbook(Nodes=nodes, Links=[["from", "to", "km"], [1, 2, 1.234], [2, 1, 1.234]])
    path = write(tmp_path, {"town.xlsx": content}) / "town.xlsx"
    network = open_scenario(path, options=TownOptions(decimal=",")).network
    assert (network.lengths.tolist(), network.positions[1, 0]) == ([1234, 1234], 1234)


def test_one_far_cell_does_not_fill_the_memory(tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to"], ["a", "b"]):
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    book.save(tmp_path / "x.xlsx")
    assert open_files(tmp_path, ROW, (tmp_path / "x.xlsx").read_bytes()).mean_trip == 100
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(InputError, match="limit of 30,000,000 cells"):
        open_files(tmp_path, ROW, (tmp_path / "x.xlsx").read_bytes())


@pytest.mark.parametrize(
    ("ending", "module", "limit"),
    [
        (".xlsx", workbooks, "MAX_WORKBOOK_BYTES"),
        (".xlsx", workbooks, "MAX_UNPACKED_BYTES"),
        (".parquet", parquet, "MAX_TABLE_BYTES"),
        (".parquet", sheet, "MAX_ROWS"),
    ],
)
def test_limits(tmp_path, monkeypatch, ending, module, limit):
    content = save(pd.read_csv(io.StringIO(TRIPS)), tmp_path / f"x{ending}").read_bytes()
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(InputError, match=r"past .*limit"):
        open_files(tmp_path, AVENUE, content)


@pytest.mark.parametrize(
    ("ending", "module", "extra"),
    [(".xlsx", "python_calamine", "excel"), (".parquet", "pyarrow.parquet", "parquet")],
)
def test_a_file_that_is_cut_off_or_lacks_its_library(tmp_path, monkeypatch, ending, module, extra):
    path = save(pd.read_csv(io.StringIO(TRIPS)), tmp_path / f"x{ending}")
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match=r"cannot be read as a workbook|not a valid Parquet"):
        open_scenario("ring_5", path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'ridepool\[{extra}\]'"):
        open_scenario("ring_5", path)


def zipped(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, "a")
    return file.getvalue()


FOREIGN = {
    "GeoJSON": '\ufeff{"type": "FeatureCollection", "features": [{"properties": {"nodes": 2}}]}',
    "Overpass JSON": '{"version": 0.6, "elements": [{"nodes": [1, 2]}]}',
    "SUMO network": '<?xml version="1.0"?>\n<!-- <a> -->\n<net version="1.9"></net>',
    "MATSim file of plans": '<?xml version="1.0"?>\n<!DOCTYPE a SYSTEM "a.dtd">\n<population>',
    "Visum matrix": "$O;D2\n* period\n7.00 8.00\n",
    "Visum network": "$VISION\n* version\n",
    "OMX": b"\x89HDF\r\n\x1a\n",
    "GTFS": zipped("agency.txt"),
    "zip archive": zipped("trips.csv"),
    "web page": "<!DOCTYPE html>\n<html>",
}


@pytest.mark.parametrize(("name", "content"), FOREIGN.items(), ids=FOREIGN)
def test_other_formats_are_refused_by_name(tmp_path, name, content):
    raw = content if isinstance(content, bytes) else content.encode()
    write(tmp_path, {"file": raw, "file.gz": gzip.compress(raw)})
    for arguments in ([tmp_path / "file"], ["ring_5", tmp_path / "file.gz"]):
        with pytest.raises(InputError, match=rf"{name}.*, which cannot be read here\. \w"):
            open_scenario(*arguments)


def long_list(**how):
    generator, count = np.random.default_rng(0), 4_000
    table = pd.DataFrame(
        {
            "time": pd.Timestamp("2024-03-13")
            + pd.to_timedelta(generator.integers(9**8, size=count), "ms"),
            "from_lon": generator.uniform(-73.99, -73.96, count),
            "from_lat": np.where(generator.random(count) < 0.01, np.nan, 40.75),
            "to": generator.choice([1, 2, 3, 4], count),
            "trips": generator.integers(3, size=count),
            "remark": generator.choice(["", "Töölö, east", 'a "b"'], count),
        }
    )
    return table.to_csv(index=False, **how)


def with_line(line):
    lines = long_list().split("\n")
    return "\n".join([*lines[:3_000], line, *lines[3_000:]])


LONG = {
    "plain": long_list,
    "german": lambda: long_list(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M:%S,%f"),
    "american": lambda: long_list(date_format="%m/%d/%Y %I:%M:%S %p", quoting=1, na_rep="NA"),
    "padded": lambda: long_list(sep="|", float_format="%14.4e", lineterminator="\r\n"),
    "utf-16": lambda: long_list().encode("utf-16"),
    "cp1252": lambda: long_list().encode("cp1252"),
    "repeated header": lambda: with_line("time,from_lon,from_lat,to,trips,remark"),
    "empty rows": lambda: with_line("\n,,,,,\n# checked"),
    "long cell": lambda: with_line(f"2024-03-13 07:00,-73.99,40.75,{' ' * 40}4,1,"),
    "lines in a cell": lambda: with_line(
        '2024-03-13 07:00,-73.99,40.75,4,1,"' + "a\n" * 9_999 + '"'
    ),
}


@pytest.mark.parametrize("make", LONG.values(), ids=LONG)
def test_a_long_file_reads_the_same_packed_as_cell_by_cell(tmp_path, monkeypatch, make):
    def read(few_rows, block_bytes):
        for module in (cells, delimited):
            monkeypatch.setattr(module, "FEW_ROWS", few_rows)
        monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
        scenario = open_files(tmp_path, AVENUE, make(), replay=True)
        return scenario.digest, scenario.counts, scenario.notes

    assert read(50, 20_001) == read(10**9, 10**9)


def test_a_fault_deep_in_a_long_file_names_its_line(tmp_path):
    with pytest.raises(InputError, match="line 3001: from_lat 'north' is not a number"):
        open_files(tmp_path, AVENUE, with_line("2024-03-13 07:00,-73.99,north,4,1,"))


def test_a_thousands_mark_late_in_a_long_file_is_not_taken_for_a_point(tmp_path):
    content = "from;to;trips\n" + "a;b;900\n" * 3_000 + "b;a;1.234\n"
    with pytest.raises(InputError, match=r"line 3002: .*`decimal="):
        open_files(tmp_path, ROW, content)


def test_manhattan_from_csv_excel_and_parquet(tmp_path):
    folder = real_data("cities/manhattan")
    expected = open_scenario(folder, folder / "nyc_20k.csv")
    assert (expected.network.node_count, expected.counts["trips_kept"]) == (5_310, 18_022)
    assert expected.mean_trip == pytest.approx(280.6, abs=0.05)
    table = pd.read_csv(folder / "nyc_20k.csv", parse_dates=["departure_time"])
    for ending in (".xlsx", ".parquet"):
        scenario = open_scenario(folder, save(table, tmp_path / f"trips{ending}"))
        assert (scenario.digest, scenario.demand.rate) == (expected.digest, expected.demand.rate)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.from_regex(r"-?[0-9]{1,12}(\.[0-9]{0,9})?", fullmatch=True), min_size=1))
def test_packed_numbers_are_exactly_pythons(texts):
    assert as_numbers(np.array(texts, packed_type(23)), ".", True).tolist() == [*map(float, texts)]


def test_too_many_rows_are_refused_before_they_are_read(tmp_path, monkeypatch):
    for module in (sheet, delimited):
        monkeypatch.setattr(module, "MAX_ROWS", 1_000)
    with pytest.raises(InputError, match="past the limit of 1,000 rows"):
        open_files(tmp_path, ROW, "from,to\na,b,too many\n" + "a,b\n" * 2_000)
