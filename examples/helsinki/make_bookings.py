"""Write bookings.xlsx: a week of made-up bookings in central Helsinki. Needs openpyxl."""

from pathlib import Path

import numpy as np
import pandas as pd

PLACES = np.array([(24.9414, 60.1705), (24.938, 60.1665), (24.951, 60.1665), (24.949, 60.176)])
# Bookings in each hour from 06:00, from Monday to Sunday.
WEEK = [[20, 90, 110, 40, 20]] * 5 + [[5, 10, 20, 25, 25]] * 2

generator = np.random.default_rng(0)
monday = pd.Timestamp("2025-03-03 06:00")
minutes = [
    (24 * day + hour) * 60 + generator.integers(60, size=generator.poisson(mean))
    for day, hours in enumerate(WEEK)
    for hour, mean in enumerate(hours)
]
wanted = monday + pd.to_timedelta(np.sort(np.concatenate(minutes)), "min")
count = len(wanted)
starts, ends = (
    generator.normal(PLACES[generator.integers(len(PLACES), size=count)], (0.003, 0.0015)).round(5)
    for _ in range(2)
)
kilometres = np.hypot(*((ends - starts) * (55, 111)).T)
bookings = {
    "Booking No": range(1, count + 1),
    "Booked At": wanted - pd.to_timedelta(generator.integers(5, 3_000, count), "min"),
    "Requested Pickup Time": wanted,
    "Pickup Lat": starts[:, 1],
    "Pickup Lon": starts[:, 0],
    "Dropoff Lat": ends[:, 1],
    "Dropoff Lon": ends[:, 0],
    "Ride Time (min)": ((1 + 4 * kilometres) * generator.lognormal(0, 0.15, count)).round(1),
}
pd.DataFrame(bookings).to_excel(Path(__file__).with_name("bookings.xlsx"), index=False)
