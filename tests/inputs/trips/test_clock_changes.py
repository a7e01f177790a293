"""A night on which the clocks change lasts as long as it really did."""

import pandas as pd
import pytest

from tests.exports import FORMS, open_export
from tests.towns import noted

ZONE = "America/Chicago"
SPRING, AUTUMN = "2023-03-12", "2023-11-05"


def steady(day, days_around=1):
    """Four trips in every real hour."""
    midnight = pd.Timestamp(day)
    start, end = (midnight + pd.Timedelta(days=n) for n in (-days_around, days_around + 1))
    return pd.date_range(start, end, freq="15min", tz=ZONE, inclusive="left")


@pytest.mark.parametrize("day", [SPRING, AUTUMN])
@pytest.mark.parametrize(
    "options",
    [
        {"window": "00:00-05:00"},
        {"window": "22:00-04:00", "days": "sat"},
        {"window": "01:30-02:30"},
        {"window": "07:00-09:00"},
        {"window": "{day} 00:00-05:00"},
        {"window": "{day} 00:00-05:00", "replay": True},
        {"days": "sun"},
        {"days": "mon"},
        {"period": "1h"},
    ],
)
def test_the_rate_is_that_of_real_hours(tmp_path, day, options):
    options = options | {"window": options.get("window", "").format(day=day) or None}
    scenario = open_export(tmp_path, {"time": steady(day)}, time_zone=ZONE, **options)
    assert scenario.demand.rate == pytest.approx(4)


@pytest.mark.parametrize("form", FORMS)
def test_a_whole_list_on_the_towns_own_clock(tmp_path, form):
    times = steady(AUTUMN, 0).tz_localize(None)
    scenario = open_export(tmp_path, {"time": times}, form, time_zone=ZONE)
    assert scenario.demand.rate == pytest.approx(100 / 24.75)
    assert noted(scenario, "On 2023-11-05, the clocks repeat 01:00-02:00")


def test_a_replay_warns_that_it_serves_the_repeated_hour_at_once(tmp_path):
    options = {"time_zone": ZONE, "replay": True, "period": "1h"}
    assert noted(open_export(tmp_path, {"time": steady(AUTUMN)}, **options), "Warning: On 2023")
    assert not noted(open_export(tmp_path, {"time": steady(SPRING)}, **options), "Warning: On")
