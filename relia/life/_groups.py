"""Split life data by the labels in a column."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relia.io._table import ColumnSpec, column
from relia.life._data import LifeData


@dataclass(frozen=True)
class Groups:
    """The groups in rising order. Data that were not split are one group, without a name."""

    name: str | None
    members: dict[Any, LifeData]


def split(table: pd.DataFrame, data: LifeData, by: ColumnSpec | None) -> Groups:
    if by is None:
        return Groups(None, {"all": data})
    labels = column(table, by, "by")
    present = np.flatnonzero(data.count > 0)
    rows = pd.Series(present).groupby(labels.labels()[present], sort=True)
    return Groups(labels.name, {label: data.take(where.to_numpy()) for label, where in rows})
