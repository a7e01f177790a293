import pytest

from ridepool.base.durations import Duration, format_duration
from ridepool.base.errors import InputError


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [
        ("5min", 300),
        ("90s", 90),
        ("1.5h", 5400),
        ("1,5 h", 5400),
        ("1h30min", 5400),
        (" 2 Minutes 30 sec ", 150),
        ("5m", 300),
        (".5min", 30),
        ("0s", 0),
        ("45", 45),
        ("2,5", 2.5),
        ("1e3", 1000),
        (12, 12),
        (0.25, 0.25),
    ],
)
def test_durations_as_people_type_them(typed, seconds):
    assert Duration(0, real=True).parse("wait", typed) == seconds


@pytest.mark.parametrize(
    "typed",
    [
        "",
        "min",
        "5 km",
        "5ms",
        "-5min",
        "1h30",
        "5:30",
        "1,500s",
        "nan",
        "inf",
        -1,
        True,
        None,
        [5],
    ],
)
def test_anything_else_is_refused_by_name(typed):
    with pytest.raises(InputError, match="`mean_wait` must be a duration such as"):
        Duration(0, real=True).parse("mean_wait", typed)


def test_model_networks_take_bare_numbers_only():
    assert Duration(0, real=False).parse("wait", "2.5") == 2.5
    with pytest.raises(InputError, match="a model network has no minutes or seconds"):
        Duration(0, real=False).parse("wait", "5min")


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 s"), (2.54, "2.5 s"), (59.97, "1 min"), (270, "4 min 30 s"), (3605, "1 h 5 s")],
)
def test_formatted_durations_read_back(seconds, text):
    assert format_duration(seconds, real=True) == text
    assert Duration(0, real=True).parse("wait", text) == pytest.approx(seconds, abs=0.05)
