"""One interval, and the truth that it should hold."""

from typing import NamedTuple

import pandas as pd

BOOTSTRAP_REPLICATES = 200


class Check(NamedTuple):
    quantity: str
    interval: str
    truth: float
    lower: float
    upper: float


def check(quantity: str, interval: str, truth: float, limits: pd.DataFrame | pd.Series) -> Check:
    row = limits.iloc[0] if isinstance(limits, pd.DataFrame) else limits
    return Check(quantity, interval, float(truth), row["lower"], row["upper"])
