"""A fleet schedule, from a table or from Python's values."""

from collections.abc import Mapping

from ridepool.base.clock import Steps
from ridepool.base.errors import InputError
from ridepool.base.values import FLEET_SIZE, file_path, refusal
from ridepool.inputs.context import ReadContext
from ridepool.inputs.given_frame import GivenFrame, is_frame
from ridepool.inputs.options import TownOptions
from ridepool.inputs.streets.files import existing
from ridepool.inputs.tables.day_tables import read_day_table
from ridepool.inputs.tables.sources import Source

_NAME = "fleet_schedule"


def read_schedule(given: object, options: TownOptions | None = None) -> Steps[int]:
    """From a file, a DataFrame, a mapping of times to vehicles, or rows of those two.

    Rows with an end are shifts, and add up.
    """
    context = ReadContext(options or TownOptions())
    rows = read_day_table(_source(given), "vehicles", context)
    rows.table.refuse(rows.values % 1 > 0, "value", "is not a whole number.")
    most = FLEET_SIZE.highest
    rows.table.refuse(rows.values > most, "value", f"is past the limit of {most:,}.")
    if not rows.values.any():
        raise InputError(f"{rows.table.source} has no vehicle on duty at any time.")
    return tuple((time, int(vehicles)) for time, vehicles in rows.steps(sum))


def _source(given: object) -> Source:
    if isinstance(given, Mapping | list | tuple):
        import pandas as pd

        rows = list(given.items() if isinstance(given, Mapping) else given)
        try:
            given = pd.DataFrame(rows).rename(columns={0: "time", 1: "vehicles"})
        except (TypeError, ValueError):
            raise refusal(_NAME, "rows of a time and a number of vehicles", rows) from None
    return GivenFrame(_NAME, given) if is_frame(given) else existing(file_path(_NAME, given))
