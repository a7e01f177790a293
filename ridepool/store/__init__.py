"""The results database: its schema, and everything that reads or writes it."""

from pathlib import Path

DEFAULT_PATH = Path("results/ridepool.sqlite")
