"""The paper's released tables."""

import pandas as pd

from tests.towns import real_data


def published_table(name):
    return pd.read_csv(real_data(f"reference/{name}"))
