import json

import pytest

import ridepool
from ridepool.base.locations import PACKAGE
from ridepool.cli.main import main

TORUS = ["predict", "--network", "torus_25", "--load", "2", "--capacity", "3"]


def answer(capsys, *flags):
    assert main([*TORUS, *flags, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_command_and_function_agree(capsys):
    printed = answer(capsys)
    assert printed == vars(ridepool.predict("torus_25", load=2, capacity=3))
    assert printed["p_delay"] == pytest.approx(0.29468, abs=5e-6)
    assert printed["published_p_delay"] is None


def test_published_value_with_exponential_arrivals(capsys):
    printed = answer(capsys, "--arrivals", "exponential", "--published")
    assert printed["published_p_delay"] == pytest.approx(0.45886, abs=2e-5)


def test_measured_drop_offs_replace_the_counted_ones(capsys):
    assert answer(capsys, "--drop-offs", "1", "1")["p_delay"] == pytest.approx(0.20857, abs=5e-6)


def test_one_hop_rides_need_no_later_drop_off():
    assert ridepool.predict("two_nodes", load=2, capacity=3, drop_offs=(1.0, None)).mean_hops == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--load", "3"], "overloads a capacity of 3"),
        (["--load", "2.9999999"], "too near the capacity"),
        (["--load", "nan"], "load must be a finite number"),
        (["--capacity", "0"], "from 1 to 100"),
        (["--arrivals", "exponental"], "Did you mean 'exponential'"),
        (["--drop-offs", "0.5", "0"], "drop-off probabilities"),
        (["--network", "tours_25"], "torus"),
    ],
)
def test_bad_input_names_its_cause_and_prints_no_number(capsys, flags, cause):
    assert main([*TORUS, *flags]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert printed.out == ""


def test_the_manual_shows_what_the_command_prints(capsys):
    main(TORUS)
    shown = f"$ ridepool {' '.join(TORUS)}\n{capsys.readouterr().out}```"
    assert shown in (PACKAGE.parent / "docs" / "theory.md").read_text(encoding="utf-8")
