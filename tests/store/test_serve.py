import json
import re
import signal
import socket
import subprocess
import sys
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest

from ridepool.cli.main import main
from ridepool.store.catalog import saved_queries
from tests.browser import needs_chromium, page_html
from tests.store.samples import edit, filled_database

fetch = build_opener(ProxyHandler({})).open


@pytest.fixture(scope="module")
def address(tmp_path_factory, ctrl_c):
    database = filled_database(tmp_path_factory.mktemp("served") / "odd #1?.sqlite")
    edit(database, "UPDATE scenarios SET network = '<b>town</b>' WHERE network = 'town'")
    command = [
        sys.executable,
        "-m",
        "ridepool",
        "serve",
        "--port",
        "0",
        "--database",
        database.path,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == 0


def test_the_list_of_databases_and_a_long_csv_file(address):
    assert (
        json.load(fetch(address.replace("/ridepool", "/-/databases.json")))[0]["name"] == "ridepool"
    )
    sql = "WITH RECURSIVE t(n) AS (SELECT 1 UNION SELECT n + 1 FROM t LIMIT 2500) SELECT n FROM t"
    assert fetch(f"{address}.csv?{urlencode({'sql': sql})}").read().split()[-1] == b"2500"
    assert json.load(fetch(f"{address}.json?{urlencode({'sql': sql})}"))["truncated"]


def test_it_listens_on_loopback(address):
    assert address.startswith("http://127.0.0.1:")


@needs_chromium
def test_a_browser_shows_results_with_their_descriptions(address):
    page = page_html(f"{address}/results")
    assert "torus_25" in page
    assert "the size of the fleet [vehicles]" in page
    assert "&lt;b&gt;town&lt;/b&gt;" in page
    assert "<b>town" not in page


def test_the_saved_queries_are_listed_and_run(address):
    front_page = fetch(address).read().decode()
    for name, saved in saved_queries().items():
        assert saved.title in front_page
        assert json.load(fetch(f"{address}/{name}.json"))["ok"]


def test_it_is_read_only(address):
    with pytest.raises(HTTPError, match="400"):
        fetch(f"{address}.json?" + urlencode({"sql": "WITH a AS (SELECT 1) DELETE FROM runs"}))
    assert len(json.load(fetch(f"{address}/runs.json"))["rows"]) == 7


def test_a_port_in_use_and_a_missing_extra_are_explained(filled, capsys, monkeypatch):
    words = ["serve", "--database", str(filled.path), "--port"]
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main([*words, str(taken.getsockname()[1])]) == 2
    assert main([*words, "70000"]) == 2
    monkeypatch.setattr("ridepool.cli.serve.find_spec", lambda name: None)
    assert main([*words, "0"]) == 2
    in_use, too_high, missing = capsys.readouterr().err.splitlines()
    assert "in use" in in_use
    assert "65,535" in too_high
    assert "`serve` extra" in missing
