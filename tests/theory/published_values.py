"""The paper's released tables, which tests use when they lie beside the checkout."""

from pathlib import Path

import pandas as pd
import pytest

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference"


def published_table(name):
    if not (REFERENCE / name).is_file():
        pytest.skip(f"no {name} beside the checkout")
    return pd.read_csv(REFERENCE / name)
