"""The requirements agree wherever they stand, and the docs keep up with the product."""

import ast
import platform
import re
import runpy
import shlex
import tomllib

import grimp
import networkx as nx
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import ridepool
from ridepool.base.locations import PACKAGE
from ridepool.cli.main import COMMANDS, _parser
from ridepool.simulator.measuring import route_export, trip_export

ROOT = PACKAGE.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_conda_environment_has_the_same_ranges():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert pip["pip"] == [*PROJECT["dependencies"], "-e ."]
    assert ridepool.__version__ == PROJECT["version"]


@pytest.mark.parametrize(
    ("lock", "extras"),
    [("run", ["excel", "geo", "osm", "parquet"]), ("test", PROJECT["optional-dependencies"])],
)
def test_the_locks_pin_a_version_in_every_range_and_hold_no_address(lock, extras):
    lines = (ROOT / "requirements" / f"{lock}.txt").read_text().splitlines()
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line)] == []
    pins = [line.split()[0].split("==") for line in lines]
    optional = [each for extra in extras for each in PROJECT["optional-dependencies"][extra]]
    for wanted in map(Requirement, PROJECT["dependencies"] + optional):
        operators = {bound.operator for bound in wanted.specifier}
        assert ">=" in operators and "==" not in operators, f"{wanted} is not a range"
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_python_versions_agree():
    allowed = SpecifierSet(PROJECT["requires-python"]).filter(f"3.{minor}" for minor in range(30))
    classified = re.findall(r"Python :: (3\.\d+)", " ".join(PROJECT["classifiers"]))
    assert list(allowed) == classified == list(runpy.run_path(ROOT / "run")["PYTHONS"])


def test_old_pythons_can_parse_run():
    ast.parse((ROOT / "run").read_text(), feature_version=(3, 6))


@pytest.mark.parametrize(
    ("python", "system", "machine", "libc", "message"),
    [
        ("3.10.9", "Linux", "x86_64", "glibc-2.36", "Python 3.11 to 3.13, and this is 3.10"),
        ("3.14.0", "Linux", "x86_64", "glibc-2.36", "Python 3.11 to 3.13, and this is 3.14"),
        ("3.12.1", "Linux", "x86_64", "glibc-2.17", "this is Linux with glibc 2.17"),
        ("3.12.1", "Linux", "x86_64", "-", "this is Linux without glibc"),
        ("3.12.1", "Linux", "ppc64le", "glibc-2.36", "on ppc64le"),
        ("3.12.1", "Windows", "AMD64", "-", "this is Windows"),
        ("3.12.1", "Darwin", "x86_64", "-", "this is Darwin on x86_64"),
        ("3.12.1", "Darwin", "arm64", "-", None),
        ("3.13.0", "Linux", "aarch64", "glibc-2.28", None),
    ],
)
def test_run_refuses_at_once_where_it_cannot_work(
    monkeypatch, capsys, python, system, machine, libc, message
):
    monkeypatch.setattr(platform, "python_version_tuple", lambda: python.split("."))
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "libc_ver", lambda: libc.split("-"))
    main = runpy.run_path(ROOT / "run")["main"]
    if message:
        with pytest.raises(SystemExit, match=message):
            main(["--help"])
    else:
        main(["--help"])
        assert ("tested only on Linux" in capsys.readouterr().err) == (system != "Linux")


def test_no_modules_import_each_other_in_a_circle():
    """The contracts compare siblings, and miss a circle through a package's own `__init__.py`."""
    imports = grimp.build_graph("ridepool", cache_dir=None)
    graph = nx.DiGraph(
        {name: imports.find_modules_directly_imported_by(name) for name in imports.modules}
    )
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []


def test_no_test_file_is_imported():
    imports = re.compile(r"(?m)^ *(?:from|import) tests\b.*[. ]test_\w+")
    assert [path for path in ROOT.glob("tests/**/*.py") if imports.search(path.read_text())] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def documented_commands():
    for page in PAGES:
        for block in re.findall(r"```\w*\n(.*?)```", page.read_text(), re.DOTALL):
            for line in block.replace("\\\n", " ").splitlines():
                found = re.match(r"(?:\$ )?(?:ridepool|\./run) (\w+)[^|>]*$", line)
                if found and found[1] in COMMANDS and line.count('"') % 2 == 0:
                    yield shlex.split(line.removeprefix("$ "), comments=True)[1:]


def test_documented_commands_are_accepted():
    commands = list(documented_commands())
    for words in commands:
        _parser(words[0]).parse_args(words)
    assert {words[0] for words in commands} == set(COMMANDS)


def test_the_api_page_names_everything_and_its_examples_run():
    page = (ROOT / "docs" / "api.md").read_text()
    for name in ridepool.__all__:
        assert f"`{name}" in page
        assert getattr(ridepool, name).__doc__
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})


def test_one_page_defines_the_fields_of_an_outcome_and_the_columns_of_the_exports():
    page = (ROOT / "docs" / "measurements.md").read_text()
    names = [*ridepool.Outcome.__dataclass_fields__, *trip_export.COLUMNS, *route_export.COLUMNS]
    assert [name for name in names if f"`{name}`" not in page] == []


def test_the_readme_links_to_every_page():
    readme = PAGES[0].read_text()
    assert [page for page in PAGES[1:] if f"]({page.relative_to(ROOT)})" not in readme] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_source_files_exist(page):
    paths = re.findall(r"`((?:ridepool|tests|benchmarks|db)/[a-z_/.]*)`", page.read_text())
    assert [path for path in paths if not (ROOT / path).exists()] == []
