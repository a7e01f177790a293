"""Simulates with whichever ridepool is in the working folder, through the public API alone.

Each line of input has the arguments of a run as JSON, and each line of output its outcome.
"""

import json
import sys
from functools import cache
from pathlib import Path

import ridepool

assert Path(ridepool.__file__).is_relative_to(Path.cwd())
open_scenario = cache(ridepool.open_scenario)

for line in sys.stdin:
    place, keywords = json.loads(line)
    outcome = ridepool.simulate(open_scenario(*place), **keywords)
    print(json.dumps(outcome.to_dict()), flush=True)
