"""A stored run of a user's rule is reused only if simulating it again would give the same."""

import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial, update_wrapper
from pathlib import Path

import numpy as np
import pytest

import ridepool
from ridepool import InputError
from ridepool.simulator.dispatchers.own_rule.code import RuleCode
from ridepool.store.database import Database

FLEET = {"fleet_size": 5, "load": 1.5, "capacity": 3, "requests": 300}
SWEEP = {"networks": "ring_25", "fleet_sizes": [4, 5], "loads": 1, "requests": 100}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def efficiency(rule, **keywords):
    return ridepool.simulate("ring_25", dispatcher=rule, **FLEET, **keywords).efficiency


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def test_each_run_starts_with_the_state_of_the_file_and_of_its_modules():
    rule = "def rule(r, o): return own.choice([helper.draw.choice(o), o[0]])"
    write({"helper.py": "import random\ndraw = random.Random(0)"})
    write({"random.py": f"import random, helper\nown = random.Random(0)\n{rule}"})
    assert efficiency("random.py:rule") == efficiency("random.py:rule")


@pytest.mark.parametrize("draw", [lambda n: random.randrange(n), lambda n: np.random.randint(n)])  # noqa: NPY002
def test_the_global_generators_follow_the_seed_and_are_left_as_they_were(draw):
    drawn, before = [], (random.getstate(), str(np.random.get_state()))  # noqa: NPY002

    def first_draw(seed):
        drawn.clear()
        efficiency(lambda _, offers: drawn.append(draw(2**30)) or offers[0], seed=seed)
        assert len(set(drawn)) == len(drawn)
        return drawn[0]

    assert first_draw(1) == first_draw(1) != first_draw(2)
    assert before == (random.getstate(), str(np.random.get_state()))  # noqa: NPY002


def test_runs_in_threads_do_not_meet():
    rule = "def rule(r, o): return random.choice(o)"
    write({"r.py": f"import random, time\ntime.sleep(0.05)\n{rule}"})
    before, alone = (sys.path.copy(), sys.stdout), efficiency("r.py:rule")
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(efficiency, ["r.py:rule"] * 4)) == {alone}
    assert before == (sys.path, sys.stdout)


def test_a_file_imports_the_modules_beside_it_and_they_are_part_of_its_identity():
    for folder, field in [("a", 1), ("b", 2)]:
        lazy = "def rule(r, o):\n    from lib import cost\n    return min(o, key=cost.of)"
        write({f"{folder}/r.py": lazy, f"{folder}/field.py": f"N = {field}"})
        write({f"{folder}/lib/cost.py": "from field import N\ndef of(offer): return offer[N]"})
    path, code = sys.path.copy(), RuleCode.of("a/r.py:rule")
    by_dropoff = efficiency("b/r.py:rule")
    assert efficiency(code) != by_dropoff and code != RuleCode.of("b/r.py:rule")
    write({"a/field.py": "N = 2", "a/unused.py": "N = 3"})
    assert RuleCode.of("a/r.py:rule") == RuleCode.of("b/r.py:rule")
    assert efficiency("a/r.py:rule") == by_dropoff
    assert sys.path == path and not {"lib", "lib.cost", "field"} & {*sys.modules}
    with pytest.raises(InputError, match="or a module beside it has changed"):
        efficiency(code)
    write({"a/field.py": "N = 99"})
    with pytest.raises(InputError, match=r"cost\.py, line 2, with IndexError"):
        efficiency("a/r.py:rule")


WEIGHT = 1


def weighted(request, offers, weight=None):
    return min(offers, key=lambda offer: offer.added_driving + (weight or WEIGHT) * offer[2])


def test_a_functions_identity_follows_the_values_that_it_uses(monkeypatch):
    def closed_over(weight):
        return lambda request, offers: weighted(request, offers, weight)

    def digests():
        kinds = (lambda weight: partial(weighted, weight=weight), closed_over)
        functions = [weighted, *(kind(weight) for kind in kinds for weight in (2, 3))]
        return [RuleCode.of(function).digest for function in functions]

    before = digests()
    assert before == digests() and len(set(before)) == 5
    monkeypatch.setattr(sys.modules[__name__], "WEIGHT", 2)
    assert digests()[0] != before[0]
    unknowable = closed_over(threading.Lock())
    assert RuleCode.of(unknowable) != RuleCode.of(unknowable)


def test_a_scripts_function_keeps_its_identity_until_the_file_changes():
    def digest(text):
        ending = f"from {RuleCode.__module__} import RuleCode\nprint(RuleCode.of(rule))"
        Path("script.py").write_text(text + ending)
        return subprocess.check_output([sys.executable, "script.py"])

    soonest = "def rule(request, offers):\n    return min(offers, key=lambda o: o.dropoff_time)\n"
    assert digest(soonest) == digest(soonest) != digest(soonest + "# edited\n")


SCRIPT = {
    "base.py": """
def greedy(request, offers, cost): return min(offers, key=cost)
class Greedy:
    def __call__(self, request, offers): return min(offers, key=self.cost)
""",
    "mine.py": """
import base, dataclasses, functools
def cost(offer): return offer.added_driving
cached = functools.cache(cost)
@dataclasses.dataclass
class Mine(base.Greedy):
    weight: int = 1
    unused = functools.cached_property(cost)
    def cost(self, offer): return offer.added_driving
""",
    "plain/costs.py": "def of(offer): return offer.added_driving",
    "rules.py": """
import base, functools, mine, networkx, plain.costs
from numpy.random import rand
from random import random
HUBS, STREETS = set("abcdefgh"), networkx.path_graph(3)
def by_module(request, offers): return min(offers, key=mine.cost)
def by_folder(request, offers): return min(offers, key=plain.costs.of)
def by_late_import(request, offers):
    from mine import cost
    return min(offers, key=cost)
def by_much_else(request, offers):
    return by_module(request, offers) if STREETS.degree[1] in HUBS and random() < rand() else None
partials = [functools.partial(base.greedy, cost=each) for each in (mine.cost, mine.cached)]
ALL = [by_module, by_folder, by_late_import, by_much_else, mine.Mine(), *partials]
""",
    "script.py": """
import collections, rules
from ridepool.simulator.dispatchers.own_rule.code import RuleCode
offer = collections.namedtuple("Offer", "added_driving pickup_time")(1, 2)
for code in map(RuleCode.of, rules.ALL):
    code.content(None, [offer])
    assert code.is_as_given()
    print(code.digest)
""",
}


def test_a_functions_identity_spans_files_and_lasts_until_one_of_them_changes():
    def digests(folder, old="", new=""):
        write({f"{folder}/{name}": text.replace(old, new) for name, text in SCRIPT.items()})
        return subprocess.check_output([sys.executable, f"{folder}/script.py"], text=True).split()

    first = digests("a")
    assert first == digests("moved") and len(first) == 7
    assert not {*first} & {*digests("edited", ".added_driving", ".pickup_time")}


def test_a_notebooks_function_is_known_by_its_parameters_and_its_wrappers_values():
    class Weighted:
        def __init__(self, function, weight):
            update_wrapper(self, function)
            self.weight = weight

        def __call__(self, request, offers):
            return self.__wrapped__(request, offers, self.weight)

    cells = [eval(f"lambda {a}, {b}: {a} + 2 * {b}") for a, b in ("xy", "yx")]
    functions = [*cells, Weighted(weighted, 1), Weighted(weighted, 2)]
    assert len({RuleCode.of(function).digest for function in functions}) == 4


def test_a_file_is_run_as_python_would_import_it():
    checks = "import numpy, sys\nassert sys.modules['mine'].__file__ == __file__\n"
    write({"mine.py": checks + "def rule(r, o): return o[0]", "numpy/bench.py": ""})
    assert efficiency("mine.py:rule") and "mine" not in sys.modules
    call = "ridepool.simulate('ring_25', fleet_size=1, load=1, dispatcher='own.py:f')"
    write({"own.py": f"import ridepool\n{call}"})
    with pytest.raises(InputError, match=r"^[^:]*:f failed [^:]*line 2, [^:]*: It loads itself"):
        efficiency("own.py:f")


def test_the_runs_of_a_function_that_keeps_state_are_not_stored(caplog):
    draw = random.Random(0)

    def rule(request, offers):
        return draw.choice(offers)

    assert len(ridepool.sweep(**SWEEP, dispatcher=rule, database="runs.sqlite")) == 2
    assert caplog.text.count("none is stored") == 1
    asked = {"rate": 0.3, "capacities": 3, "served_share": 0.9, "requests": 100}
    assert ridepool.size("ring_25", **asked, dispatcher=rule, database="runs.sqlite").options
    assert Database(Path("runs.sqlite")).rows("SELECT count(*) FROM runs") == [(0,)]


def test_a_function_that_cannot_be_pickled_gets_a_note(caplog):
    lock = threading.Lock()
    ridepool.sweep(**SWEEP, dispatcher=lambda _, offers: lock and offers[0], database="runs.sqlite")
    assert caplog.text.count("will not be reused") == 1
