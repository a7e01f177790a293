import json
import math

import pytest

from ridepool.errors import InputError
from ridepool.scenario import open_scenario
from ridepool.simulator.detour.options import build_dispatcher
from ridepool.simulator.setting import Detour, NoDelay, Setting
from tests.simulator.detour.places import one_way_town


def test_defaults():
    assert build_dispatcher(one_way_town()) == NoDelay()
    assert build_dispatcher(one_way_town(), "detour") == Detour(600, 1.5, 600, 0, False, (1,))
    assert build_dispatcher(open_scenario("torus_25"), "detour") == Detour(5, 1.5, 5)
    assert build_dispatcher(one_way_town(), "detour", max_wait="20min").arrival_slack == 1200


def test_equal_settings_have_one_digest_however_they_are_written():
    one = Setting(5, 2, dispatcher=Detour(600, 2, 0.1 + 0.2, -0.0, 1, [1, 1, 1, 0]))
    other = Setting(5, 2, dispatcher=Detour(600.0, 2.0, 0.3, 0, True, (1 / 3,) * 3))
    stored = Setting.from_dict(json.loads(json.dumps(one.to_dict())))
    assert one == other == stored
    assert one.digest("") == other.digest("") == stored.digest("")
    assert one.digest("") != Setting(5, 2, dispatcher=Detour(600, 2, 0.3)).digest("")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "detuor"}, "Did you mean 'detour'"),
        ({"name": "no-delay", "stop_time": 0}, "stop_time applies only to the detour"),
        ({"max_wait": 0}, "longest wait must be a finite number above 0"),
        ({"max_wait": "1000h"}, "longest wait .* past the limit"),
        ({"arrival_factor": 0.5}, "arrival factor must be a number from 1"),
        ({"arrival_factor": math.nan}, "arrival factor"),
        ({"arrival_factor": "2"}, "arrival factor"),
        ({"arrival_slack": -1}, "arrival slack"),
        ({"stop_time": "soon"}, "stop time"),
        ({"rebalance": "no"}, "rebalance must be true or false"),
        ({"group_shares": "80,20"}, "must be a list"),
        ({"group_shares": {1: 80, 2: 20}}, "must be a list"),
        ({"group_shares": [0, 0]}, "need a share above 0"),
        ({"group_shares": [1, -1]}, "share of a group size"),
    ],
)
def test_bad_values_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        build_dispatcher(one_way_town(), **{"name": "detour", **options})
