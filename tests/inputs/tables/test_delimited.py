import gzip

import pytest

from ridepool import InputError, TownOptions
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables import sources
from ridepool.inputs.tables.columns import Column
from ridepool.inputs.tables.sources import read_table
from ridepool.inputs.units import LENGTH

COLUMNS = {"from": Column("from_node"), "length": Column("length", LENGTH)}
CLEAN = "from_node,length_km\nTöölö,1234.5\n12,0.25\n"
GERMAN = "from_node;length_km\nTöölö;1.234,5\n12;0,25\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, COLUMNS, COLUMNS, ReadContext(TownOptions(**options)))

    return read


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ö".encode(), b"\xf6", 1),
    "decomposed accents": CLEAN.replace("ö", "o\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "spaces in thousands": GERMAN.replace("1.234", "1\u00a0234"),
    "commas in thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , "),
    "header spelling": CLEAN.replace("from_node,length_km", "From Node ,Length (km)"),
    "camel case": CLEAN.replace("from_node,length_km", "fromNode,lengthInKilometres"),
    "title": 'Streets, by length\n"Exported" today\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,\n  \n"),
    "comment": CLEAN + "# checked\n",
    "units row": CLEAN.replace("length_km\n", "length\n-,km\n"),
    "totals row": CLEAN + "Total,1234.75\n",
    "repeated header": CLEAN.replace("12,0", "from_node,length_km\n12,0"),
    "trailing separator": CLEAN.replace("5\n", "5,\n"),
    "float ids": CLEAN.replace("12,", "12.0,"),
    "exponents": CLEAN.replace("12,0.25", "1.200000e+01,2.5E-1"),
    "other columns": 'note,length_km,from_node\n"a,\nb",1234.5,Töölö\n,0.25,12',
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_reads_the_same(read, content):
    table = read(content)
    assert table.ids("from") == ["Töölö", "12"]
    assert table.numbers("length").tolist() == [1234.5, 0.25]
    assert table.units == {"length": "km"}


def test_compressed(read):
    assert len(read(gzip.compress(CLEAN.encode()), "table.csv.gz")) == 2


def test_a_guessed_code_page_is_reported_and_can_be_set(read):
    content = CLEAN.replace("Töölö", "Тверь").encode("cp1251")
    assert "`encoding=" in read(content).context.notes[0]
    assert read(content, encoding="cp1251").ids("from")[0] == "Тверь"


def test_ids_stay_apart(read):
    ids = ["007", "7", "1.10", "1.1", "1.000", "NA", "18446744073709551617", "total", "total"]
    assert read("from_node,length\n" + "".join(f"{id},1\n" for id in ids)).ids("from") == ids


@pytest.mark.parametrize(
    ("rows", "options", "lengths"),
    [
        ("from_node,length\na,1.234\nb,900", {}, [1.234, 900]),
        ("from_node;length\na;1,234\nb;2,500", {}, [1.234, 2.5]),
        ("from_node;length\na;1.234\nb;0,5", {}, [1234, 0.5]),
        ("from_node;length\na;1.234\nb;900", {"decimal": ","}, [1234, 900]),
        ("from_node;length\na;1.234\nb;900", {"decimal": "."}, [1.234, 900]),
    ],
)
def test_three_digits_after_a_mark(read, rows, options, lengths):
    assert read(rows, **options).numbers("length").tolist() == lengths


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from_node;length\na;900\nb;1.234", r"line 3: length '1.234' could .* `decimal="),
        ('from_node,length\na,"1,234"', "line 2: .* `decimal="),
        ("from_node;length\na;1.5\nb;2,5", "line 3: length '2,5' is not a number"),
        ("Title\n\nfrom_node,length\n\na,#DIV/0!", "line 5: length '#DIV/0!' is not a number"),
        ('from_node,length,note\na,1,"x\ny"\nb,inf,', "line 4: length 'inf' is not a number"),
        ("from_node,length\na,1e308", "line 2: .* past the limit"),
        ("from_node,length\na,-1", "line 2: length '-1' is negative"),
        ("from_node,length\na,1,5", "line 2: 3 values under 2 column names"),
        ('from_node,length,note\na,1,"open\nb,2,', "line 2: a quote is misplaced"),
        ("from_node,length\n4.42E+09,1", "line 2: .* has lost digits"),
        ("from_node,length\n,1", "line 2: from_node is blank"),
        ("from_node,length,Length\na,1,2", "line 1: two columns"),
        ("from_node,length\n", "no rows"),
        ("a,b\n1,2", "needs a header row with from_node, and length"),
        (" \n", "is empty"),
        (b"PK\x03\x04...", "spreadsheet"),
        (CLEAN.encode("utf-16")[:-1], "cannot be decoded"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        table = read(content)
        table.ids("from"), table.amounts("length")


def test_the_size_limit_holds_for_compressed_files_too(read, monkeypatch):
    monkeypatch.setattr(sources, "MAX_TABLE_BYTES", 1_000)
    for content, name in [(CLEAN * 100, "a.csv"), (gzip.compress(b"0" * 9_999), "a.csv.gz")]:
        with pytest.raises(InputError, match="past the limit"):
            read(content, name)
