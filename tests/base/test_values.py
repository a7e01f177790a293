import pytest

from ridepool.base.errors import LONGEST_MESSAGE, InputError, named, options_named_by
from ridepool.base.values import CAPACITY, SEED, Share, Switch, Text


@pytest.mark.parametrize("word", [None, "unlimited", " Unlimited ", "inf", "∞", float("inf")])
def test_unlimited_however_it_is_written(word):
    assert CAPACITY.parse("capacity", word) is None


@pytest.mark.parametrize(
    ("kind", "typed", "value"),
    [
        (SEED, str(2**63 - 1), 2**63 - 1),
        (CAPACITY, "4.0", 4),
        (Share(), "97,5%", 0.975),
        (Switch(), "No", False),
    ],
)
def test_text_is_read_exactly(kind, typed, value):
    assert kind.parse("option", typed) == value


@pytest.mark.parametrize(
    ("spelling", "text"),
    [("flag", "--max-wait 5min"), ("keyword", "`max_wait='5min'`"), ("key", "`max_wait: '5min'`")],
)
def test_an_option_is_named_as_its_user_types_it(spelling, text):
    with options_named_by(spelling):
        assert named("max_wait", "5min") == text


@pytest.mark.parametrize("value", ["x" * 400_000, [["y"] * 1_000] * 1_000], ids=["text", "list"])
def test_a_long_value_is_quoted_in_part(value):
    with pytest.raises(InputError) as raised:
        (CAPACITY if isinstance(value, str) else Text()).parse("option", value)
    assert len(str(raised.value)) < 400


def test_a_long_message_keeps_both_ends():
    message = str(InputError(f"Cannot read {'x' * 400_000}: no such file."))
    assert len(message) == LONGEST_MESSAGE
    assert message.startswith("Cannot read") and message.endswith("no such file.")
