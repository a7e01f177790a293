"""Write bookings.csv: a made-up day of a dial-a-ride service in Gridville."""

from pathlib import Path

import numpy as np
import pandas as pd

COUNT, CLINIC, STATION = 120, "D4", "G2"

generator = np.random.default_rng(0)
folder = Path(__file__).parent
stops = np.unique(pd.read_csv(folder / "Gridville.csv")[["from", "to"]])
homes = generator.choice(np.setdiff1d(stops, [CLINIC, STATION]), COUNT)
places = generator.choice([CLINIC, STATION, ""], COUNT, p=[0.3, 0.3, 0.4])
elsewhere = stops[
    (np.searchsorted(stops, homes) + generator.integers(1, len(stops), COUNT)) % len(stops)
]
places = np.where(places == "", elsewhere, places)
hours = np.sort(generator.normal(generator.choice([9, 15], COUNT), 1.3).clip(7, 17.5))
times = pd.Series(pd.Timestamp("2026-03-03") + pd.to_timedelta(hours, "h")).dt.round("5min")
is_outward = hours < 12
is_appointment = is_outward & (places == CLINIC)
bookings = {
    "booking_id": range(1001, 1001 + COUNT),
    "wanted_time": times.mask(is_appointment),
    "arrive_by": times.where(is_appointment),
    "origin": np.where(is_outward, homes, places),
    "destination": np.where(is_outward, places, homes),
    "passengers": generator.choice([1, 2, 3], COUNT, p=[0.75, 0.2, 0.05]),
}
pd.DataFrame(bookings).to_csv(folder / "bookings.csv", index=False, date_format="%Y-%m-%d %H:%M")
