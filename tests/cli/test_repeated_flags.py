import json

from ridepool.cli.main import main
from tests.towns import ROW, write


def test_files_and_conditions_add_up_and_other_flags_warn(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "row", ROW)
    trips = "time,from,to,ok\n2024-03-0{0} 7:00,a,b,1\n2024-03-0{0} 7:10,a,c,0\n"
    write(tmp_path, {"a.csv": trips.format(5), "b.csv": trips.format(6) + "2024-03-06 7:20,b,a,1"})
    words = "network row --demand a.csv --demand b.csv --where ok=1 --where from!=b --json"
    assert main([*words.split(), "--window", "06:00-09:00", "--window=07:00-08:00"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["trips_kept"], json.loads(out)["rate"]) == (2, 1)
    assert err == "note: Warning: --window is given 2 times, and only its last value counts.\n"
