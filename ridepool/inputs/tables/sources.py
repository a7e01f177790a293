"""From a file or a DataFrame to its sheets, and to a table."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

from ridepool.inputs.context import ReadContext
from ridepool.inputs.foreign_formats import refuse_foreign
from ridepool.inputs.given_frame import GivenFrame
from ridepool.inputs.tables.columns import Columns, role_names
from ridepool.inputs.tables.delimited import TextSheet
from ridepool.inputs.tables.sheet import Sheet, find_header, no_header, table_below
from ridepool.inputs.tables.table import Table
from ridepool.inputs.tables.text import (
    MAX_TABLE_BYTES,
    UNPACKERS,
    first_bytes,
    least_size,
    text_blocks,
)
from ridepool.inputs.tables.workbooks import is_workbook, worksheets

Source = Path | GivenFrame


def open_sheets(source: Source, context: ReadContext) -> list[Sheet]:
    if isinstance(source, GivenFrame):
        from ridepool.inputs.tables.frames import frame_sheet  # pandas is slow to import

        return [frame_sheet(source.frame, source.name)]
    path, start = source, first_bytes(source)
    if is_workbook(path, start):
        return worksheets(path, context)
    if start.startswith(b"PAR1") and path.suffix.lower() not in UNPACKERS:
        from ridepool.inputs.tables.parquet import parquet_sheet

        return [parquet_sheet(path)]
    refuse_foreign(path, start)
    blocks = partial(text_blocks, path, context, MAX_TABLE_BYTES)
    return [TextSheet(str(path), path.name, blocks, size=least_size(path))]


def read_table(
    source: Source | list[Sheet], columns: Columns, required: Collection[str], context: ReadContext
) -> Table:
    """The columns that play the given roles, of which some are required."""
    sheets = source if isinstance(source, list) else open_sheets(source, context)
    header = find_header(sheets, columns, lambda roles: set(required) <= set(roles), context)
    if header is None:
        examples = (" or ".join(columns[role].names.split()[:3]) for role in required)
        roles = [role_names(role, columns[role])[0] for role in required]
        raise no_header(sheets, ", and ".join(examples), roles)
    return table_below(header, columns, context)
