"""The time that `ridepool status` and `ridepool run` announce, against the time that a study takes.

python benchmarks/announced_time.py starter quick paper   # each from an empty folder and cache
python benchmarks/announced_time.py starter --warm        # and again, with the kernels compiled
python benchmarks/announced_time.py my/config.yaml        # any other study

Where a stage is off, multiply its constants in ridepool/study/costs.py by its ratio. For
"CPU in runs", that is the dispatcher's `factor`. The machine should be otherwise idle.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from ridepool.store.database import Database
from ridepool.study.folder import DATABASE, PLAN

RIDEPOOL = (sys.executable, "-m", "ridepool")


def ridepool(*words: str, folder: Path) -> str:
    return subprocess.check_output([*RIDEPOOL, *words], cwd=folder, text=True)


def timed_run(folder: Path, config: list[str]) -> tuple[float, float, float, float]:
    """The seconds until the plan, until the kernels are ready, until the last run, and in all."""
    started, planned, simulated = time.time(), 0.0, 0.0
    command = [*RIDEPOOL, "run", *config]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as run:
        for line in run.stderr or ():
            if line.startswith("Simulating ") and not planned:
                planned = time.time()
                print(f"  {line}", end="", flush=True)
            elif line.startswith("Simulated "):
                simulated = time.time()
    if run.returncode:
        raise SystemExit("The study failed.")
    kernels = Path(os.environ["RIDEPOOL_CACHE"]).rglob("*.nbc")
    compiled = max(planned, *(path.stat().st_mtime for path in kernels))
    return planned - started, compiled - started, simulated - started, time.time() - started


def compare(study: str, folder: Path) -> None:
    folder.mkdir()
    config = ["--config", str(Path(study).resolve())] if study.endswith(".yaml") else []
    if not config:
        ridepool("init", ".", "--study", study, folder=folder)
    status = json.loads(ridepool("status", "--json", *config, folder=folder))
    planned, compiled, simulated, total = timed_run(folder, config)
    said = json.loads((folder / PLAN).read_bytes())["estimate"]
    [(in_runs,)] = Database(folder / DATABASE).rows("SELECT total(seconds) FROM runs")
    stages = {
        "starting": planned,
        "compiling": compiled - planned,
        "simulating": simulated - compiled,
        "finishing": total - simulated,
    }
    rows = [
        ("status", status["seconds"], total),
        ("run", sum(said[stage] for stage in stages), total),
        *((f"  {stage}", said[stage], seconds) for stage, seconds in stages.items()),
        ("  CPU in runs", said["cpu_seconds"], in_runs),
    ]
    print(f"  {'':<14}{'announced':>10}{'true':>10}{'ratio':>8}")
    for name, announced, true in rows:
        ratio = f"{true / announced:.2f}" if announced else ""
        print(f"  {name:<14}{announced:>8.1f} s{true:>8.1f} s{ratio:>8}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("studies", nargs="+", help="starter, quick, paper, or a .yaml file")
    parser.add_argument("--warm", action="store_true", help="repeat each with its filled cache")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # as `./run` does
    for study in arguments.studies:
        with TemporaryDirectory() as scratch:
            os.environ["RIDEPOOL_CACHE"] = str(Path(scratch, "cache"))
            for cache in ["cold", "warm"][: 1 + arguments.warm]:
                print(f"{study}, {cache} cache", flush=True)
                compare(study, Path(scratch, cache))


if __name__ == "__main__":
    main()
