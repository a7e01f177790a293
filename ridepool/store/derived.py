"""Storing what the analysis derived from the runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from sqlalchemy import delete

from ridepool.store.database import Database
from ridepool.store.runs import insert_new
from ridepool.store.schema import DERIVED_TABLES

if TYPE_CHECKING:
    import pandas as pd

DERIVED = tuple(DERIVED_TABLES)


def replace_derived(database: Database, frames: Mapping[str, pd.DataFrame]) -> None:
    """Replace the named tables at once, so that no reader sees parts of two analyses."""
    with database.transaction() as transaction:
        for name, frame in frames.items():
            table = DERIVED_TABLES[name]
            values = frame[table.columns.keys()].astype(object)
            transaction.execute(delete(table))
            insert_new(transaction, table, values.where(values.notna(), None).to_dict("records"))
