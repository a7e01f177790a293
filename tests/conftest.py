import os
from pathlib import Path

# Tests keep their compiled kernels and tables with the checkout, not in the user's cache.
os.environ.setdefault("RIDEPOOL_CACHE", str(Path(__file__).parents[1] / ".pytest_cache/ridepool"))
