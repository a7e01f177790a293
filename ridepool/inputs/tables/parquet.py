"""Parquet files, read with pyarrow: only the columns that play a role, a batch at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ridepool.base.errors import InputError
from ridepool.base.extras import library
from ridepool.inputs.tables.frames import TypedSheet
from ridepool.inputs.tables.table import INDEX
from ridepool.inputs.tables.text import MAX_TABLE_BYTES

_ROWS_PER_BATCH = 50_000


def parquet_sheet(path: Path) -> TypedSheet:
    parquet = library("pyarrow.parquet", f"Reading the Parquet file {path}")
    with _faults_named(path), path.open("rb") as file:
        about = parquet.read_metadata(file)
        names = about.schema.to_arrow_schema().names
    unpacked = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    if unpacked > MAX_TABLE_BYTES:
        limit = f"{MAX_TABLE_BYTES // 10**6:,} MB unpacked"
        raise InputError(f"{path} is past the limit of {limit}. Cut it down.")

    def batches(positions: Sequence[int]) -> Iterator[list[Any]]:
        wanted = [names[position] for position in positions]
        with _faults_named(path), path.open("rb") as file:
            reader = parquet.ParquetFile(file, buffer_size=2**20, pre_buffer=False)
            for batch in reader.iter_batches(_ROWS_PER_BATCH, columns=wanted, use_threads=False):
                # With a gap among them, 64-bit ids would pass through floats.
                yield [batch[name].to_pandas(integer_object_nulls=True) for name in wanted]

    labels = [INDEX if name == "__index_level_0__" else name.strip() for name in names]
    sheet = TypedSheet(str(path), path.name, labels, batches)
    sheet.check_rows(about.num_rows)
    return sheet


@contextmanager
def _faults_named(path: Path) -> Iterator[None]:
    from pyarrow import ArrowException

    try:
        yield
    except (ArrowException, OSError, KeyError) as error:
        raise InputError(f"{path} is not a valid Parquet file ({error}).") from None
