"""Parts that every bootstrap needs."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from relia._types import Floats

Item = TypeVar("Item")
KINDS = ("parametric", "residual", "wild")


def new_errors(residuals: Floats, kind: str, replicates: int, rng: np.random.Generator) -> Floats:
    """A row of errors for each replicate. `residuals` must already have the errors' full size."""
    shape = replicates, len(residuals)
    if kind == "parametric":
        return np.sqrt(np.mean(residuals**2)) * rng.standard_normal(shape)
    if kind == "residual":
        return rng.choice(residuals - residuals.mean(), shape)
    return residuals * rng.choice([-1.0, 1.0], shape)


def progress(items: Iterable[Item], total: int) -> Iterable[Item]:
    """A bar that appears only if the loop takes a while. TQDM_DISABLE=1 silences it."""
    from tqdm import tqdm

    return tqdm(items, total=total, delay=1, leave=False)
