"""`ridepool.query`: SQL in, a DataFrame out."""

from pathlib import Path

import pandas as pd

from ridepool.base.values import file_path
from ridepool.store import DEFAULT_PATH
from ridepool.store.database import Database, Parameters
from ridepool.store.queries import run_query


def query(
    sql: str, parameters: Parameters = (), *, database: str | Path = DEFAULT_PATH
) -> pd.DataFrame:
    """Run one read-only SQL statement on a results database. NULL becomes NaN.

    `parameters` fill the statement's `?` or `:name` placeholders.
    """
    return run_query(Database(file_path("database", database)), sql, parameters).to_frame()
