from itertools import product

import pandas as pd
import pytest
from matplotlib.font_manager import fontManager

from ridepool.analysis.results import as_table
from ridepool.base.errors import InputError
from ridepool.figures.data import StudyData
from ridepool.figures.names import NOTHING_TO_SHOW, STUDY_FIGURES
from ridepool.figures.network_styles import NetworkStyles
from ridepool.figures.report import report_page
from ridepool.figures.study import draw, save_drawing
from ridepool.figures.sweep_layout import MAX_PANELS, MAX_SHADES, lay_out
from ridepool.figures.theme import new_figure, save_figure, theme
from ridepool.model.model_networks import PAPER_NETWORKS
from ridepool.simulator.setting import Setting
from ridepool.store.database import Database
from ridepool.store.records import ScenarioRecord
from ridepool.store.runs import add_runs
from ridepool.store.sweeps import SweepSetting, replace_derived, set_sweeps
from tests.store.samples import DETOUR, SERIES, SERIES_SETTING, TOWN, record


def stored(tmp_path, records, sweep="mine"):
    database = Database(tmp_path / "ridepool.sqlite", write=True)
    add_runs(database, records)
    set_sweeps(database, [SweepSetting(sweep, run.scenario, run.setting) for run in records])
    return database


def drawn(database, name):
    with theme():
        return draw(StudyData.read(database), name)


def grid(networks=("a",), fleets=(10,), loads=None, rates=None, seats=(4,), real=False):
    rows = [
        (name, fleet, level if loads else level / fleet, level * fleet if loads else level, size)
        for name, fleet, level, size in product(networks, fleets, loads or rates, seats)
    ]
    columns = ["network", "fleet_size", "load", "rate", "capacity"]
    return pd.DataFrame(rows, columns=columns).astype({"capacity": float}).assign(real_units=real)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (grid(loads=[1]), ("fleet_size", "network", [])),
        (grid(loads=[1, 2]), ("load", "network", [])),
        (grid(rates=[1, 2], real=True), ("rate", "network", [])),
        (grid(loads=[1], seats=[2, 4]), ("capacity", "network", [])),
        (grid(loads=[1], seats=[2, None]), ("fleet_size", "capacity", [])),
        (grid(fleets=[1, 2, 3], rates=[6, 7], seats=[2, 4]), ("fleet_size", "rate", ["capacity"])),
        (
            grid("ab", [1, 2], [1, 2, 3], seats=[2, 4]),
            ("load", "network", ["fleet_size", "capacity"]),
        ),
    ],
)
def test_the_longest_list_goes_on_the_axis(rows, expected):
    layout = lay_out(rows)
    assert (layout.x, layout.hue, layout.panels) == expected
    assert len(layout.rows) == len(rows)


@pytest.mark.parametrize("networks", ["a", "ab"])
def test_a_huge_sweep_is_thinned_and_keeps_its_ends(networks):
    layout = lay_out(grid(networks, range(1, 31), range(1, 21), seats=[*range(1, 15), None]))
    assert layout.rows.groupby(layout.panels, dropna=False).ngroups <= MAX_PANELS
    assert layout.rows[layout.hue].nunique() <= MAX_SHADES
    assert {1, 20} <= set(layout.rows["load"])
    assert layout.rows["capacity"].isna().any()


def test_a_sweep_plots_its_steady_settings_and_says_what_it_leaves_out(tmp_path):
    records = [
        record(Setting(10, 2, 4), efficiency=0.3),
        record(Setting(20, 2, 4), efficiency=0.6),
        record(Setting(5, 2, 4), status="unsettled"),
        record(Setting(1, 2, 4), status="overloaded"),
    ]
    drawing = drawn(stored(tmp_path, records), "sweep_mine_efficiency")
    [line] = drawing.figure.axes[0].lines
    assert line.get_xydata().tolist() == [[10, 0.3], [20, 0.6]]
    assert drawing.caption.endswith("not shown: 1 overloaded, 1 unsettled.")
    assert len(drawing.numbers) == 4


def test_the_detour_dispatcher_always_shows_its_served_share(tmp_path):
    records = [record(Setting(size, 12 / size, 4, DETOUR), scenario=TOWN) for size in (7, 11, 13)]
    database = stored(tmp_path, records)
    for drawing in (drawn(database, f"sweep_mine_{plot}") for plot in ("efficiency", "waits")):
        assert drawing.figure.axes[0].get_ylabel() == "Served share"
        assert drawing.figure.axes[0].get_title().startswith("rate = 180/h")
        assert "served_share" in drawing.numbers


@pytest.mark.parametrize(
    "name", [name for name in STUDY_FIGURES if not name.startswith(("fig1", "fig3a"))]
)
def test_a_figure_says_so_when_its_sweep_overloads_throughout(tmp_path, name):
    sweep = STUDY_FIGURES[name][0] or "mine"
    database = stored(tmp_path, [record(Setting(1, 9, 2), status="overloaded")], sweep)
    assert drawn(database, name).caption == NOTHING_TO_SHOW
    assert "1 overloaded" in drawn(database, f"sweep_{sweep}_efficiency").caption


def test_names_stay_text_in_figures_numbers_and_the_report(tmp_path):
    name = "=_a $\\bad{$ <i>"
    scenario = ScenarioRecord(**{**vars(TOWN), "network": name})
    database = stored(tmp_path, [record(SERIES_SETTING, scenario=scenario, series=SERIES)])
    data = StudyData.read(database)
    save_drawing(data, "sweep_mine_series", tmp_path)
    assert set(pd.read_csv(tmp_path / "sweep_mine_series.csv")["network"]) == {f"'{name}"}
    assert "<i>" not in report_page(data, [tmp_path / "sweep_mine_series.png"])


def test_networks_never_share_a_look():
    names = [*PAPER_NETWORKS, *(f"town {number}" for number in range(40))]
    styles = NetworkStyles(names)
    assert len({(styles.colours[name], styles.markers[name]) for name in names}) == len(names)
    assert NetworkStyles(["ring_25"]).colours["ring_25"] == styles.colours["ring_25"]


def test_a_figure_saves_to_the_same_bytes_and_refuses_other_formats(tmp_path):
    for name in ("a.pdf", "b.pdf"):
        with theme():
            save_figure(new_figure()[0], tmp_path / name)
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    with pytest.raises(InputError, match="must end in"):
        save_figure(new_figure()[0], tmp_path / "a.doc")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("letter", "noted"), [("\N{SCRIPT SMALL G}", False), ("\U00010fe0", True)])
def test_a_letter_that_the_font_lacks_gets_another_font_or_a_note(
    tmp_path, monkeypatch, caplog, letter, noted
):
    shipped = [font for font in fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(fontManager, "ttflist", shipped)
    monkeypatch.setattr("ridepool.figures.fonts.findSystemFonts", list)
    with theme():
        figure, axes = new_figure()
        title = axes.set_title(f"Town {letter}")
        save_figure(figure, tmp_path / "a.png")
    assert ("Install a font" in caplog.text, len(title.get_fontfamily()) == 1) == (noted, noted)


def test_the_collapse_shows_only_the_dispatcher_whose_half_fleet_scales_it(tmp_path):
    runs = [record(Setting(10, 2, 4)), record(Setting(10, 2, 4, DETOUR), efficiency=0.2)]
    database = stored(tmp_path, runs)
    row = {"network": "torus_25", "load": 2, "half_fleet_size": 9, "setting_id": runs[0].setting_id}
    replace_derived(database, {"collapse": as_table("collapse", [row])})
    assert list(drawn(database, "sweep_mine_collapse").numbers["efficiency"]) == [0.5]
