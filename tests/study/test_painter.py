from ridepool.study import products
from ridepool.study.folder import FIGURES
from ridepool.study.painter import Painter
from tests.study.harness import step_through, write_config

FIGURE = "sweep_demo_efficiency"


def test_the_painter_draws_the_same_files_and_leaves_errors_to_the_study(folder, capfd):
    painter = Painter()
    write_config(folder)
    step_through()
    products.draw_figure(FIGURE)
    expected = {path: path.read_bytes() for path in FIGURES.iterdir()}
    for path in expected:
        path.unlink()
    assert painter.draws(FIGURE) and len(expected) == 3
    assert {path: path.read_bytes() for path in FIGURES.iterdir()} == expected
    assert not painter.draws("no_such_figure") and not painter.draws(FIGURE)
    painter.stop()
    assert "Traceback" not in capfd.readouterr().err
