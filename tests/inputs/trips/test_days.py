"""A rate counts the days that a list covers."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from ridepool import InputError, TownOptions
from tests.towns import ROW, noted, open_files

MORNING = "07:00-09:00"


def every(minutes, start, count):
    return [datetime.fromisoformat(start) + timedelta(minutes=minutes * n) for n in range(count)]


def mornings(*days):
    """20 trips from 07:00 to 08:54 on these days of March 2024, whose 4th is a Monday."""
    return [at for day in days for at in every(6, f"2024-03-{day:02} 07:00", 20)]


def listed(tmp_path, times, **options):
    return open_files(
        tmp_path, ROW, "time,from,to\n" + "".join(f"{at},a,b\n" for at in times), **options
    )


@pytest.mark.parametrize(
    ("times", "window", "rate", "days"),
    [
        ([*mornings(5), "2024-03-06 00:10"], MORNING, 10, 1),
        ([*mornings(4, 5, 6, 7, 8, 11), "2024-03-09 00:10", "2024-03-09 01:00"], MORNING, 10, 6),
        ([*mornings(5, 6), "2009-01-01 07:30", "2024-03-04 07:30"], MORNING, 10, 2),
        ([*mornings(4, 6), *every(60, "2024-03-05 10:00", 8)], MORNING, 40 / 6, 3),
        ([*mornings(4), *every(60, "2024-03-03 10:00", 8)], MORNING, 10, 1),
        (
            every(10, "2024-03-01 23:00", 12) + every(10, "2024-03-08 23:00", 12),
            "23:00-01:00",
            6,
            2,
        ),
        (every(60, "2024-03-05 00:00", 24), "23:00-01:00", 1, 1),
        (every(6, "2024-03-04 08:00", 481), MORNING, 41 / 4, 3),
        ([at.time() for at in mornings(5)] + ["25:10"], MORNING, 10, 1),
    ],
    ids=[
        "after midnight",
        "into a weekend",
        "stray dates",
        "a quiet morning",
        "starts later",
        "two nights",
        "one date",
        "cut within windows",
        "past 24:00",
    ],
)
def test_windows(tmp_path, times, window, rate, days):
    scenario = listed(tmp_path, times, window=window)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (pytest.approx(rate), days)


def test_stray_dates_are_set_aside_unless_named(tmp_path):
    times = ["1970-01-01 00:00", *mornings(5), "2024-03-05 09:00", "2042-03-05 07:00"]
    scenario = listed(tmp_path, times)
    assert scenario.demand.rate == 10.5
    assert noted(scenario, "stray dates (Thu 1970-01-01, Wed 2042-03-05)")
    assert noted(scenario, "Days counted: 1 (Tue 2024-03-05).")
    assert listed(tmp_path, times, days="2042-03-05", window=MORNING).demand.rate == 0.5


def test_a_sparse_list_keeps_its_trips_and_its_empty_days(tmp_path):
    scenario = listed(tmp_path, every(3 * 1440, "2024-03-01 12:00", 9))
    assert scenario.demand.rate == 9 / (24 * 24)


def test_days_missing_from_a_busy_list_do_not_count(tmp_path):
    times = every(60, "2024-03-05 00:00", 24) + every(60, "2024-03-12 00:00", 24)
    assert listed(tmp_path, times).demand.rate == 48 / 47


@pytest.mark.parametrize(
    ("days", "window", "rate", "count"),
    [
        ("mon-fri", MORNING, 10, 2),
        ("Saturday", MORNING, 20, 1),
        ("weekends", None, 60 / 48, 2),
        (["sun", "mon"], MORNING, 10, 2),
        ("fri-sat", MORNING, 15, 2),
        ("2024-03-09..2024-03-31, mon-sat", MORNING, 15, 2),
        ("sat", "2024-03-08 00:00..2024-03-09 10:00", 4, 1),
    ],
)
def test_chosen_days(tmp_path, days, window, rate, count):
    scenario = listed(tmp_path, mornings(8, 9, 9, 10, 11), days=days, window=window)
    assert (scenario.demand.rate, scenario.counts["days_counted"]) == (rate, count)


def test_a_night_belongs_to_the_day_on_which_it_begins(tmp_path):
    times = every(10, "2024-03-08 23:00", 12) + every(5, "2024-03-09 23:00", 24)
    assert listed(tmp_path, times, days="fri", window="23:00-01:00").demand.rate == 6


def test_a_windows_date_is_read_like_those_of_the_list(tmp_path):
    times = [f"{at:%m/%d/%Y %H:%M}" for at in mornings(5, 15)] + ["05/03/2024 07:00"] * 5
    assert listed(tmp_path, times, window="3/5/2024 07:00-09:00").demand.rate == 10
    both = mornings(5) + every(6, "2024-05-03 07:00", 10)
    with pytest.raises(InputError, match="could start with the day or the month"):
        listed(tmp_path, both, window="3/5/2024 07:00-09:00")
    assert listed(tmp_path, both, window="3/5/2024 07:00-09:00", date_order="mdy").demand.rate == 10


@pytest.mark.parametrize(
    "write",
    [
        lambda at: int(at.timestamp()),
        lambda at: int(at.timestamp()) * 1000,
        lambda at: f"{at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        lambda at: at.astimezone(ZoneInfo("Asia/Kathmandu")),
    ],
)
def test_a_time_zone_across_a_change_of_clocks(tmp_path, write):
    times = [write(at.replace(tzinfo=ZoneInfo("America/New_York"))) for at in mornings(9, 10, 11)]
    assert listed(tmp_path, times, window=MORNING, time_zone="america/new york").demand.rate == 10
    assert noted(listed(tmp_path, times), "`time_zone`")


def test_a_list_much_shorter_than_its_window_is_pointed_out(tmp_path):
    assert noted(listed(tmp_path, mornings(5), window="07:00-12:00"), "only 38% of the window")


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (["07:00"], {"days": "mon"}, "has no dates"),
        (["3/5/2024 07:00"], {"days": "tue"}, "needs `date_order`"),
        (mornings(5), {"days": "sun"}, "no trips on those `days`"),
    ],
)
def test_refusals(tmp_path, times, options, message):
    with pytest.raises(InputError, match=message):
        listed(tmp_path, times, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"days": "t"}, "such as mon-fri"),
        ({"days": "2024-02-30"}, "such as mon-fri"),
        ({"time_zone": "Helsinki"}, "Did you mean 'Europe/Helsinki'"),
        ({"time_zone": "../../etc/passwd"}, "is no time zone"),
    ],
)
def test_mistaken_options(options, message):
    with pytest.raises(InputError, match=message):
        TownOptions(**options)
