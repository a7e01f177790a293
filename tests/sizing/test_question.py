import math

import pytest

from ridepool.base.errors import InputError
from ridepool.inputs.opening import open_scenario
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.sizing.asking import checked_question
from ridepool.sizing.targets import Target

SCENARIO = open_scenario("torus_25")
DETOUR = Detour(2, 1.5, 2)


def asked(**changes):
    return checked_question(
        SCENARIO, **{"rate": 10, "capacities": [2, 4], "efficiency": 0.57, **changes}
    )


@pytest.mark.parametrize(
    "spelling",
    [
        {"rate": 10.0},
        {"capacities": (4.0, 2, 2)},
        {"efficiency": "57%"},
        {"efficiency": " 57 % "},
        {"efficiency": "0,57"},
        {"confidence": "95%"},
        {"served_share": 0.9},  # which the paper's dispatcher always meets
    ],
)
def test_other_spellings_are_the_same_question(spelling):
    assert asked(**spelling).digest == asked().digest


def test_whatever_can_change_the_answer_changes_the_digest():
    changes = {
        "rate": 11,
        "capacities": [2, None],
        "efficiency": 0.6,
        "mean_wait": 1,
        "p95_wait": 1,
        "dispatcher": DETOUR,
        "confidence": 0.9,
        "seed": 1,
        "requests": 500,
        "max_fleet": 99,
    }
    digests = {asked(**{name: value}).digest for name, value in changes.items()}
    assert len(digests | {asked().digest}) == len(changes) + 1


def test_unlimited_comes_last():
    assert asked(capacities=["unlimited", 8, None, 1]).capacities == (1, 8, None)


def test_a_dispatcher_that_rejects_always_has_a_served_share_to_meet():
    assert Target("served_share", 0.95) in asked(dispatcher=DETOUR).targets
    assert asked(dispatcher=DETOUR, served_share="50%").limit_on("served_share") == 0.5


def test_neighbouring_fleets_meet_the_same_requests():
    smaller, larger = (asked().setting(4, fleet_size) for fleet_size in (300, 310))
    assert smaller.protocol == larger.protocol
    assert smaller.load * 300 == pytest.approx(larger.load * 310)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"efficiency": None}, "at least one target"),
        ({"efficiency": 1}, "No fleet can"),
        ({"efficiency": 75}, "0.95 or 95%"),
        ({"efficiency": math.nan}, "efficiency"),
        ({"efficiency": "high"}, "'high'"),
        ({"efficiency": True}, "efficiency"),
        ({"efficiency": None, "served_share": 0.9}, "serves every request"),
        ({"served_share": "100%", "dispatcher": DETOUR}, "No fleet can"),
        ({"mean_wait": 0}, "above 0"),
        ({"p95_wait": "5min"}, "model network"),
        ({"rate": None}, "rate"),
        ({"rate": -1}, "rate"),
        ({"capacities": []}, "capacities"),
        ({"capacities": range(1, 50)}, "capacities"),
        ({"capacities": [0]}, "`capacities`"),
        ({"capacities": "many"}, "`capacities`"),
        ({"confidence": 1}, "confidence"),
        ({"max_fleet": 0}, "`max_fleet`"),
        ({"requests": 5}, "requests"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_questions_name_their_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        asked(**change)


def test_the_detour_dispatcher_needs_no_other_target():
    assert list(asked(efficiency=None, dispatcher=DETOUR).targets) == [Target("served_share", 0.95)]
