"""What is declared once reaches every place that shows it."""

import ast
import inspect
import pydoc
from collections import Counter

import pytest

import ridepool
from docs.generate import generated
from ridepool.base.locations import PACKAGE
from ridepool.simulator.dispatchers.registry import dispatcher_options


def test_the_stub_and_the_tables_in_the_docs_are_current():
    stale = [path.name for path, text in generated().items() if path.read_text("utf-8") != text]
    assert not stale, "Run `python -m docs.generate`."


@pytest.mark.parametrize("function", [ridepool.simulate, ridepool.size])
def test_help_shows_every_keyword(function):
    page = pydoc.render_doc(function)
    for name, option in (dispatcher_options() | ridepool.TownOptions.options()).items():
        assert name in inspect.signature(function).parameters
        assert f"{name}: {option.help}" in page


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match=r"simulate\(\) has no keyword 'max_wiat'.*'max_wait'"):
        ridepool.simulate("ring_25", fleet_size=2, load=1, max_wiat=3)


def test_a_towns_options_are_keywords_too():
    town = ridepool.open_scenario("ring_25", options=ridepool.TownOptions(stops=5))
    thinned = ridepool.predict("ring_25", load=1, capacity=2, stops=5)
    assert thinned == ridepool.predict(town, load=1, capacity=2)
    assert thinned != ridepool.predict("ring_25", load=1, capacity=2)


def test_no_two_classes_share_a_name():
    modules = (ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py"))
    classes = (node for module in modules for node in module.body if isinstance(node, ast.ClassDef))
    uses = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in uses.items() if count > 1] == []
