"""The one validator: every life function turns its input into LifeData here."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from relia._errors import DataError, check_fraction, listing, warn
from relia._result import aside, counted
from relia._types import Floats
from relia.io._status import failures
from relia.io._table import Column, ColumnSpec, column, made_data_note, named_alike

_USUAL_NAMES = {
    "failed": re.compile(
        r"\b(fail(ed|ure)?|fall[ao]|falha|status|state|estado|event|delta|cens\w*|suspen\w*)\b"
    ),
    "upper": re.compile(r"\bupper\b"),
    "count": re.compile(r"^(counts?|n|qty|quantity|freq|units|cantidad|quantidade)$"),
}


@dataclass(frozen=True, eq=False)
class LifeData:
    """Each row says that `count` units failed between `lower` and `upper`.

    Equal bounds are an exact time, upper = ∞ is right-censored, and lower = 0 is left-censored.
    """

    lower: Floats
    upper: Floats
    count: Floats
    rows: pd.Index
    time_name: str = "time"
    note: str = ""

    @cached_property
    def exact(self) -> NDArray[np.bool_]:
        exact: NDArray[np.bool_] = self.lower == self.upper
        return exact

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.upper)

    @property
    def inspected(self) -> NDArray[np.bool_]:
        """Rows known to have failed, but not exactly when."""
        return self.failed & ~self.exact

    def take(self, keep: NDArray[Any]) -> "LifeData":
        return replace(
            self,
            lower=self.lower[keep],
            upper=self.upper[keep],
            count=self.count[keep],
            rows=self.rows[keep],
        )

    def describe(self) -> str:
        units = counted(self.count.sum(), "unit")
        note = aside(self.note)
        return f"{units}, {self.count[self.failed].sum():,.0f} failed{note}"

    def require_known_times(self, method: str) -> None:
        Column(self.time_name, pd.Series(self.lower, self.rows)).refuse(
            self.inspected,
            "a failure known only to lie between two times",
            f"{method} needs the order of the failures. For inspection data, use "
            "life.probability_plot, or life.fit with method='ml'.",
        )


def life_data(
    table: pd.DataFrame,
    time: str | None,
    failed: ColumnSpec | None,
    upper: ColumnSpec | None,
    count: ColumnSpec | None,
) -> LifeData:
    if time is None:
        if table.shape[1] != 1:
            raise DataError(
                "Say which column holds the times, with time=. "
                f"The columns are {listing(map(repr, table.columns))}."
            )
        time = table.columns[0]
    elif np.ndim(time):
        raise ValueError(
            "time= takes the name of a column. Give plain times as the first argument."
        )
    if failed is not None and upper is not None:
        raise ValueError(
            "Give failed= or upper=, not both: an empty upper bound already means still running."
        )

    times = column(table, time, "time")
    lower = times.numbers(open_ended=upper is not None)
    times.refuse(lower < 0, "a negative time", "Measure times from the start of each unit's life.")
    if upper is not None:
        lower, high = _bounds(times, lower, column(table, upper, "upper"))
    elif failed is not None:
        high = np.where(failures(column(table, failed, "failed")), lower, np.inf)
    else:
        for argument in ("failed", "upper"):
            _warn_if_overlooked(table, time, argument, "every unit is taken to have failed")
        high = lower
    times.refuse(
        high == 0,
        "a failure at time 0",
        "A unit that was dead on arrival had no life: leave it out, and report it separately. If "
        "it failed before the first inspection, give that inspection's time in an upper= column.",
    )

    if count is None:
        _warn_if_overlooked(table, time, "count", "each row is taken to be one unit")
    counts = np.ones(len(table)) if count is None else _counts(column(table, count, "count"))
    return LifeData(lower, high, counts, table.index, times.name, made_data_note(table))


def ages(time: ArrayLike) -> pd.Index:
    """The times at which a user asks for the reliability."""
    values = np.ravel(time).astype(float)
    if not (values >= 0).all():
        raise ValueError(f"A time must be 0 or more, not {listing(values[~(values >= 0)])}.")
    return pd.Index(values, name="time")


def fractions(p: ArrayLike) -> pd.Index:
    """The fractions failed at which a user asks for the life."""
    values = np.ravel(p).astype(float)
    for value in values:
        check_fraction("p", value)
    return pd.Index(values, name="p")


def _bounds(times: Column, lower: Floats, ends: Column) -> tuple[Floats, Floats]:
    upper = ends.numbers(open_ended=True)
    times.refuse(np.isinf(lower), "an infinite time", "Give the last time the unit was seen.")
    times.refuse(
        np.isnan(lower) & ~np.isfinite(upper),
        "an empty cell, and no upper bound,",
        "Give at least one of the two.",
    )
    lower = np.nan_to_num(lower, nan=0.0)
    upper = np.where(np.isnan(upper), np.inf, upper)
    # Converting units can leave two copies of one time a rounding error apart.
    upper = np.where(np.abs(upper - lower) <= 1e-12 * lower, lower, upper)
    ends.refuse(
        upper < lower,
        f"an upper bound below the lower bound in {times.name!r}",
        "Check for swapped columns. For a unit that is still running, leave the upper bound empty.",
    )
    return lower, upper


def _counts(counts: Column) -> Floats:
    values = counts.numbers()
    counts.refuse(
        (values < 0) | (values != np.floor(values)),
        "a negative or fractional count",
        "A count is the number of units that share the row.",
    )
    if not values.any():
        raise DataError(f"Every count in column {counts.name!r} is 0, so there are no units.")
    return values


def _warn_if_overlooked(table: pd.DataFrame, time: str, argument: str, effect: str) -> None:
    for name in table.columns:
        words = re.sub(r"[\W_]+", " ", str(name).lower()).strip()
        if name not in named_alike(table, time) and _USUAL_NAMES[argument].search(words):
            warn(f"Column {name!r} is not used, so {effect}. To use it, pass {argument}={name!r}.")
