"""One message for the runs that the workers could not simulate."""

import json
from collections import defaultdict

from ridepool.base.errors import counted
from ridepool.study.folder import BATCHES, LOGS
from ridepool.study.jobs import FailedRuns

MOST_CAUSES = 10


def refuse_failures() -> None:
    by_cause: defaultdict[str, list[str]] = defaultdict(list)
    for path in sorted(BATCHES.glob("*.failed")):
        for task, cause in map(json.loads, path.read_bytes().splitlines()):
            by_cause[cause].append(task)
    lines = [
        f"{first}{f' (and {len(others):,} more)' * bool(others)}: {cause}"
        for cause, (first, *others) in by_cause.items()
    ]
    if lines:
        raise FailedRuns(
            f"{counted(sum(map(len, by_cause.values())), 'run')} failed; see {LOGS / 'batches'}. "
            "The others are stored. Run again to retry, or take these out of the config:\n  "
            + "\n  ".join(lines[:MOST_CAUSES])
        )
