"""The tutorial's commands run, and print what it says."""

import re
import runpy
import shlex
import shutil

from ridepool.base.locations import PACKAGE
from ridepool.cli.main import main
from ridepool.model.bookings import Bookings
from ridepool.sizing import scheduling
from tests.towns import ROW, write

EXAMPLE = PACKAGE.parent / "examples" / "helsinki"


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("bookings.xlsx", "vehicles.csv"):
        shutil.copy(EXAMPLE / name, tmp_path)
    monkeypatch.setattr(scheduling, "ROUND_SECONDS", 0)  # a roster that is sooner found, and ampler
    monkeypatch.setattr("sys.argv", ["get_extract.py"])
    runpy.run_path(EXAMPLE / "get_extract.py")
    page = (PACKAGE.parent / "docs" / "tutorial.md").read_text()
    steps = re.findall(r"```sh\nridepool (.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(steps) == page.count("\nridepool ") == 7
    for command, promised in steps:
        assert main(shlex.split(command.replace("\\\n", ""))) == 0
        printed = " ".join(capsys.readouterr().out.split())
        for line in promised.splitlines():
            assert " ".join(line.split()) in printed
    [warning] = re.findall('class="warning".*', (tmp_path / "report.html").read_text())
    assert "were booked ahead, which the balanced dispatcher ignores" in warning
    assert (EXAMPLE / "vehicles.csv").read_text() in page
    assert "30min,4,2," in (tmp_path / "roster-4-seats.csv").read_text()


def test_the_page_on_trips_shows_the_example_and_every_role_of_a_booking(monkeypatch, capsys):
    monkeypatch.chdir(PACKAGE.parent)
    page = (PACKAGE.parent / "docs" / "trips.md").read_text()
    assert (PACKAGE.parent / "examples/bookings/export.csv").read_text() in page
    command, promised = re.findall(r"```sh\nridepool (.*?)```\n\n```text\n(.*?)```", page, re.S)[0]
    assert main(shlex.split(command)) == 0
    assert promised in capsys.readouterr().out
    roles = vars(Bookings()).keys() - {"is_appointment"}
    assert [role for role in roles if f"`{role}`" not in page] == []


def test_an_answer_is_printed_though_its_report_cannot_be_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write(tmp_path, ROW | {"file": "", "trips.csv": "time,from,to\n8:00,a,d"}))
    size = "size --network . --rate 20 --capacity 4 --efficiency 0.2 --requests 200 --cores 1"
    for words in (size, "route --network . --demand trips.csv --capacity 4 --routes routes.csv"):
        assert main([*words.split(), "--report=file/report.html"]) == 2
        printed, errors = capsys.readouterr()
        assert "1 vehicle" in printed and "Report" not in printed
        assert "Cannot write file/report.html" in errors


def test_a_report_is_drawn_again_unless_it_is_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, ROW))
    words = "size --network . --rate 20 --capacity 4 --efficiency 0.2 --requests 200 --cores 1"
    report = tmp_path / "report.html"

    def written(*more):
        assert main([*words.split(), f"--report={report}", *more]) == 0
        return report.read_text(), report.stat().st_ino

    first = written()
    assert written() == first
    report.write_text(first[0].replace("vehicle", "boat"))
    assert written()[0] == first[0] != written("--seed=1")[0]


def test_the_report_starts_with_a_warning_about_dropped_trips(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write(tmp_path, ROW | {"<i>.csv": "from,to,trips\na,d,3\ne,a,1"}))
    words = "size --network . --demand <i>.csv --rate 20 --capacity 4 --efficiency 0.2"
    assert main([*words.split(), "--requests=200", "--cores=1", "--report=report.html"]) == 0
    top = (tmp_path / "report.html").read_text().partition('id="answer"')[0]
    assert "25% of the trips in &lt;i&gt;.csv could not be used" in top
    assert "Warning: 25%" in capsys.readouterr().err
