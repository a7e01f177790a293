"""Every table of the current schema: the models, and one for each table of the analysis."""

from dataclasses import fields

from sqlalchemy import Boolean, Column, Float, Integer, String, Table

from ridepool.model import derived_tables
from ridepool.model.derived_tables import DerivedTable
from ridepool.store.models import Base
from ridepool.store.records import Provenance

_SQL_TYPES = {bool: Boolean, int: Integer, float: Float, str: String}


def _derived_table(name: str, table: DerivedTable) -> Table:
    columns: list[Column] = [
        Column(
            label,
            _SQL_TYPES[column.type],
            doc=column.description,
            info={"unit": column.unit},
        )
        for label, column in table.columns.items()
    ]
    return Table(f"derived_{name}", Base.metadata, *columns, info={"doc": table.description})


# By the name of the view through which each is read.
DERIVED_TABLES = {
    name: _derived_table(name, table) for name, table in derived_tables.TABLES.items()
}
METADATA = Base.metadata
TABLES = METADATA.tables

# What may differ between two simulations of one run.
INCIDENTAL_COLUMNS = frozenset(["seconds", *(field.name for field in fields(Provenance))])
