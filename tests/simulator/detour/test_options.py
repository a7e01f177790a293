import json
import math

import pytest

from ridepool.base.errors import InputError
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from ridepool.simulator.dispatchers.registry import build_dispatcher
from ridepool.simulator.setting import Setting
from tests.simulator.insertion.places import one_way_town


def test_defaults():
    assert build_dispatcher(one_way_town(), "no-delay", {}) == NoDelay()
    assert build_dispatcher(one_way_town(), "detour", {}) == Detour(
        600, 1.5, 600, 0, False, group_shares=(1,)
    )
    assert build_dispatcher(open_scenario("torus_25"), "detour", {}) == Detour(5, 1.5, 5)
    assert build_dispatcher(one_way_town(), "detour", {"max_wait": "20min"}).arrival_slack == 1200


def test_equal_settings_have_one_digest_however_they_are_written():
    one = Setting(5, 2, dispatcher=Detour(600, 2, 0.1 + 0.2, -0.0, 1, group_shares=[1, 1, 1, 0]))
    other = Setting(5, 2, dispatcher=Detour(600.0, 2.0, 0.3, 0, True, group_shares=(1 / 3,) * 3))
    stored = Setting.from_dict(json.loads(json.dumps(one.to_dict())))
    assert one == other == stored
    assert one.digest("") == other.digest("") == stored.digest("")
    assert one.digest("") != Setting(5, 2, dispatcher=Detour(600, 2, 0.3)).digest("")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "detuor"}, "Did you mean 'detour'"),
        ({"name": "no-delay", "stop_time": 0}, "`stop_time` needs `dispatcher='detour'`"),
        ({"max_wait": 0}, "`max_wait` must be a finite number above 0"),
        ({"max_wait": 1_000_001}, "`max_wait` is 1,000,001, past the limit of 1,000,000"),
        ({"arrival_factor": 0.5}, "`arrival_factor` must be a finite number of 1 or more"),
        ({"arrival_factor": math.nan}, "`arrival_factor`"),
        ({"arrival_factor": "twice"}, "`arrival_factor`"),
        ({"arrival_slack": -1}, "`arrival_slack`"),
        ({"stop_time": "soon"}, "`stop_time`"),
        ({"ride_factor": -1}, "`ride_factor` must be a finite number of 0 or more"),
        ({"ride_factor": 0.9}, "No ride can keep that limit"),
        ({"ride_slack": 20, "stop_time": 30}, "No ride can keep that limit"),
        ({"rebalance": "perhaps"}, "`rebalance` must be true or false"),
        ({"group_shares": "80;20"}, "`group_shares`"),
        ({"group_shares": {1: 80, 2: 20}}, "must be a list"),
        ({"group_shares": [0, 0]}, "one of them above 0"),
        ({"group_shares": [1, -1]}, "`group_shares` must be a finite number of 0 or more"),
    ],
)
def test_bad_values_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        build_dispatcher(one_way_town(), options.pop("name", "detour"), options)
