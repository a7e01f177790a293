"""Trip lists on the town `ROW`, in each form that users have them."""

import io
from contextlib import suppress

import pandas as pd

from ridepool import TownOptions, open_scenario
from tests.towns import ROW, write

FORMS = ("csv", "xlsx", "parquet", "frame")


def saved(folder, text, form="csv", name="trips"):
    """A CSV text as a file or a DataFrame. In typed forms, numbers and times have their types."""
    if form == "csv":
        return write(folder, {f"{name}.csv": text}) / f"{name}.csv"
    frame = pd.read_csv(io.StringIO(text))
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        with suppress(ValueError, TypeError):
            frame[column] = pd.to_datetime(frame[column], format="%Y-%m-%d %H:%M")
    if form == "frame":
        return frame
    path = folder / f"{name}.{form}"
    (frame.to_excel if form == "xlsx" else frame.to_parquet)(path, index=False)
    return path


def opened(folder, demand, form="csv", **options):
    """`demand` is a CSV text, or what `open_scenario` takes."""
    demand = saved(folder, demand, form) if isinstance(demand, str) else demand
    return open_scenario(write(folder / "town", ROW), demand, TownOptions(**options))


def replayed(scenario):
    """Each request as its minute and its two ends, such as `30ab`."""
    ids = scenario.network.node_ids
    requests = scenario.demand.requests.T
    return " ".join(f"{ticks // 60_000}{ids[start]}{ids[end]}" for ticks, start, end in requests)


def warned(scenario, words):
    return any(words in warning for warning in scenario.warnings)
