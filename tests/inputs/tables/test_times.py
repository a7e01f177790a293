from datetime import UTC, datetime

import pytest

from ridepool import InputError, TownOptions
from ridepool.inputs.context import ReadContext
from ridepool.inputs.tables.cells import Cells
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.times import read_times

MOMENTS = [
    datetime(2024, 3, 5, 7, 10, tzinfo=UTC).timestamp(),
    datetime(2024, 3, 15, 17, 12, 30, tzinfo=UTC).timestamp(),
]


def times(cells, dates=None, **options):
    columns = {"time": cells} | ({"date": dates} if dates else {})
    columns = {role: Cells.of(texts) for role, texts in columns.items()}
    table = Table(
        "trips.csv", columns, range(2, 2 + len(cells)), ReadContext(TownOptions(**options))
    )
    return read_times(table, real=True).tolist()


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-03-05 07:10:00", "2024-03-15 17:12:30"],
        ["2024-03-05T07:10:00.000Z", "2024-03-15T17:12:30+02:00"],
        ["2024/3/5 7:10", "2024/3/15 17:12:30"],
        ["05.03.2024 07:10", "15.03.2024, 17:12:30"],
        ["05/03/24 07:10", "15/03/24 17:12:30"],
        ["3/5/2024 7:10 AM", "3/15/2024 5:12:30 p.m."],
        ["5 Mar 2024 07:10", "Friday, March 15, 2024 17:12:30"],
        [str(moment) for moment in MOMENTS],
        [f"{moment * 1000:.0f}" for moment in MOMENTS],
    ],
)
def test_spellings_of_the_same_moments(cells):
    assert times(cells) == pytest.approx(MOMENTS, abs=1e-3)


def test_dates_in_a_column_of_their_own():
    assert times(["7:10", "17:12:30"], ["5.3.2024", "15.3.2024 00:00"]) == MOMENTS


def test_times_of_day():
    assert times(["12:05 am", "12:05 pm", "25:00:01"]) == [300, 43_500, 90_001]


def test_an_open_date_order_is_asked_for():
    cells = ["01/02/2024 7:00", "01/03/2024 7:00"]
    with pytest.raises(InputError, match=r"line 2: .* `date_order`"):
        times(cells)
    for order, days in (("mdy", 1), ("dmy", 29)):
        first, second = times(cells, date_order=order)
        assert second - first == days * 86_400


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["2024-03-05 07:10", "2024-02-30 07:10"], "line 3: .* is not a time"),
        (["2024-03-05 07:10", "March 07:10"], "line 3: .* is not a time"),
        (["2024-03-05", "2024-03-06"], "line 2: .* is not a time"),
        (["2024-03-05 07:10", "07:20"], "line 3: .* has no date"),
        (["45356.2986", "45356.31"], "may not be seconds"),
        (["0.2986", "0.31"], "may not be seconds"),
    ],
)
def test_faults(cells, message):
    with pytest.raises(InputError, match=message):
        times(cells)
