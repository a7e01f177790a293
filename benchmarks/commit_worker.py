"""Simulates with whichever ridepool is in the working folder, through the public API alone.

Each line of input has the arguments of a run as JSON. Each line of output has its outcome, or
under `refused` the reason why there is none.
"""

import json
import sys
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

import ridepool

assert Path(ridepool.__file__).is_relative_to(Path.cwd())


@cache
def open_scenario(network: str, demand: str | None = None, *, period: Any) -> Any:
    options = ridepool.TownOptions(period=period) if period else None
    return ridepool.open_scenario(network, demand, options)


for line in sys.stdin:
    place, keywords = json.loads(line)
    try:
        with redirect_stdout(sys.stderr):
            scenario = open_scenario(*place, period=keywords.pop("period", None))
            answer = ridepool.simulate(scenario, **keywords).to_dict()
    except Exception as error:  # commits differ in what they raise for a setting that they lack
        answer = {"refused": str(error) or type(error).__name__}
    print(json.dumps(answer), flush=True)
