"""One table of trips in each of the forms that users give."""

import io

import openpyxl
import pandas as pd

from ridepool import TownOptions, open_scenario
from tests.towns import ROW, write

FORMS = ("csv", "xlsx", "parquet", "frame")


def open_export(folder, columns, form="csv", **options):
    """The town `ROW` with these columns as its trips, which go from a to b unless they say."""
    frame = pd.DataFrame({"origin": "a", "destination": "b"} | columns)
    path = write(folder / "town", ROW).parent / f"trips.{form}"
    savers = {"csv": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}
    if form in savers:
        savers[form](path, index=False)
    return open_scenario(folder / "town", path if form in savers else frame, TownOptions(**options))


def moments(start, count, minutes=10):
    return pd.date_range(start, periods=count, freq=f"{minutes}min")


def replayed_minutes(scenario):
    return (scenario.demand.requests[0] / 60_000).tolist()


def workbook_of(rows, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file)
    return file.getvalue()
