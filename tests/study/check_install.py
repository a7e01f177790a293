"""Install ridepool outside the checkout, and run a study with nothing but `init` and `run`.

python tests/study/check_install.py wheel        # CI: borrows this environment's libraries
python tests/study/check_install.py git --fresh  # the last commit, with its own libraries
"""

import argparse
import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

CHECKOUT = Path(__file__).resolve().parents[2]
UV = (sys.executable, "-m", "uv", "--quiet")


def call(*words, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, check=True, stdout=subprocess.PIPE)
    return done.stdout.decode().strip()


def install(source, fresh, scratch):
    """Returns the new environment's folder of commands."""
    if source == "wheel":
        call(*UV, "build", "--wheel", "--out-dir", scratch, CHECKOUT, cwd=scratch)
        [requirement] = scratch.glob("*.whl")
    else:
        requirement = f"git+{CHECKOUT.as_uri()}"
    environment = scratch / "environment"
    call(*UV, "venv", "--python", sys.executable, environment, cwd=scratch)
    options = ["--python", environment, "--compile-bytecode", *([] if fresh else ["--no-deps"])]
    call(*UV, "pip", "install", *options, requirement, cwd=scratch)
    [packages] = environment.glob("lib/*/site-packages")
    if not fresh:
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = "import ridepool; print(ridepool.__file__)"
    assert Path(call(environment / "bin/python", "-c", where, cwd=scratch)).is_relative_to(packages)
    stubs = [path.relative_to(CHECKOUT) for path in CHECKOUT.glob("ridepool/**/*.pyi")]
    for name in ["ridepool/py.typed", *stubs]:
        assert (packages / name).is_file(), f"{name} was not installed"
    return environment / "bin"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source", choices=["wheel", "git"])
    parser.add_argument("--fresh", action="store_true", help="install the dependencies too")
    arguments = parser.parse_args()
    with TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        ridepool, study = (
            install(arguments.source, arguments.fresh, scratch) / "ridepool",
            scratch / "s",
        )
        call(ridepool, "init", study, cwd=scratch)
        call(ridepool, "run", cwd=study)
        count = call(ridepool, "sql", "--csv", "SELECT count(*) FROM results", cwd=study)
        assert count.split()[-1] == "48", count
        for name in ("report.html", "sweep_my_sweep_efficiency.png", "sweep_my_sweep_p_delay.pdf"):
            assert (study / "results/figures" / name).stat().st_size
        assert "Everything is up to date" in call(ridepool, "status", cwd=study)
        if arguments.fresh:  # it compiles for half a minute
            day = CHECKOUT / "examples/day"
            files = "--network", day / "Gridville.csv", "--demand", day / "bookings.csv"
            assert " serve all " in call(ridepool, "route", *files, cwd=study)
            assert list(study.glob("results/routes/*.html"))
    print(f"Installed from {arguments.source}, the commands work.")


if __name__ == "__main__":
    main()
