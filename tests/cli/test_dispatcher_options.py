import argparse

import pytest

from ridepool.base.errors import InputError, options_named_by
from ridepool.cli.declared_options import add_dispatcher_arguments, dispatcher_from
from ridepool.simulator.dispatchers.detour.dispatcher import Detour
from ridepool.simulator.dispatchers.no_delay.dispatcher import NoDelay
from tests.simulator.insertion.places import one_way_town


def dispatcher(flags):
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_dispatcher_arguments(parser)
    with options_named_by("flag"):
        return dispatcher_from(parser.parse_args(flags.split()), one_way_town())


def test_the_default_is_the_papers_dispatcher():
    assert dispatcher("") == NoDelay()


def test_every_flag_reaches_the_dispatcher():
    chosen = dispatcher(
        "--dispatcher detour --max-wait 5min --arrival-factor 2 --arrival-slack 0.1h "
        "--stop-time 30s --rebalance --group-shares 80,15,5"
    )
    assert chosen == Detour(300, 2, 360, 30, True, group_shares=(0.8, 0.15, 0.05))


@pytest.mark.parametrize("flag", ["--max-wait 5min", "--stop-time 0", "--rebalance"])
def test_a_detour_flag_is_never_silently_ignored(flag):
    with pytest.raises(InputError, match=f"{flag.split()[0]} needs --dispatcher detour"):
        dispatcher(flag)


def test_group_shares_must_be_numbers():
    with pytest.raises(InputError, match="--group-shares must be a finite number"):
        dispatcher("--dispatcher detour --group-shares many")


@pytest.mark.parametrize(("wait", "noted"), [("10", True), ("10s", False), ("600", False)])
def test_a_few_bare_seconds_get_a_note(capsys, wait, noted):
    dispatcher(f"--dispatcher detour --max-wait {wait}")
    assert ("write 10min" in capsys.readouterr().err) == noted
