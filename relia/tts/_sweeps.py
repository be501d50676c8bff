"""The one validator: every superposition function turns its input into Sweeps here."""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from relia._errors import DataError, check_choice, listing
from relia._types import Floats
from relia.io._table import Column, Source, as_table, column, made_data_note
from relia.io._temperature import SYMBOLS, read_temperatures
from relia.tts._isotherms import FEWEST_POINTS, group_isotherms

_MOST_TREND_TERMS = 4


@dataclass(frozen=True, eq=False)
class Sweeps:
    """One entry for each measured value, sorted by response, then isotherm, then x.

    x and y are on the axes on which curves are shifted: logarithms, if `log` is set.
    """

    x: Floats
    y: Floats
    response: Floats
    isotherm: Floats
    positions: Floats
    """Of the rows in the user's table, whose labels are `rows`."""
    rows: pd.Index
    temperatures: Floats
    drifts: Floats
    x_name: str
    y_names: tuple[str, ...]
    temperature_name: str
    temperature_unit: str
    domain: str
    log: bool
    note: str

    @property
    def sign(self) -> int:
        """Reduced frequency is ω·a, and reduced time is t/a."""
        return 1 if self.domain == "frequency" else -1

    @cached_property
    def _edges(self) -> Floats:
        count = len(self.temperatures)
        keys = np.arange(len(self.y_names) * count + 1)
        return np.searchsorted(self.response * count + self.isotherm, keys)

    def sweep(self, response: int, isotherm: int) -> slice:
        place = response * len(self.temperatures) + isotherm
        return slice(self._edges[place], self._edges[place + 1])

    @cached_property
    def by_response(self) -> list[slice]:
        edges = self._edges[:: len(self.temperatures)]
        return list(map(slice, edges[:-1], edges[1:]))

    @cached_property
    def trend_shapes(self) -> list[sparse.csr_array]:
        """For each response, orthonormal rows that span a low polynomial along each sweep."""

        def polynomials(x: Floats) -> Floats:
            terms = min(len(np.unique(x)) // 2, _MOST_TREND_TERMS)
            return np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), terms))[0].T

        isotherms = range(len(self.temperatures))
        return [
            sparse.csr_array(
                sparse.block_diag([polynomials(self.x[self.sweep(r, i)]) for i in isotherms])
            )
            for r in range(len(self.y_names))
        ]

    def with_y(self, y: Floats) -> "Sweeps":
        """A copy that keeps what is cached, none of which depends on y."""
        other = copy.copy(self)
        object.__setattr__(other, "y", y)
        return other

    def reduced(self, log_a: Floats) -> Floats:
        return self.x + self.sign * log_a[self.isotherm]

    def label(self, temperature: float) -> str:
        return f"{temperature:g} {SYMBOLS[self.temperature_unit]}"

    def labels(self, chosen: Floats) -> str:
        return listing(map(self.label, self.temperatures[chosen]))

    def to_axis(self, values: Floats) -> Floats:
        return np.log10(values) if self.log else values

    def from_axis(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return 10.0**values if self.log else values


def checked_sweeps(
    data: Source,
    x: str,
    y: str | Sequence[str],
    temperature: str,
    domain: str,
    log: bool,
    temperature_unit: str,
    temperature_tolerance: float | None,
) -> Sweeps:
    check_choice("domain", domain, ("frequency", "time"))
    table, names = as_table(data, "x"), (y,) if isinstance(y, str) else tuple(y)
    if not names or len({x, temperature, *names}) < len(names) + 2:
        raise ValueError(
            "x=, y= and temperature= must name different columns, and y= at least one."
        )
    readings = read_temperatures(column(table, temperature, "temperature"), temperature_unit)
    isotherms = group_isotherms(readings, temperature_tolerance)
    if len(isotherms.temperatures) < 2:
        raise DataError(
            f"Column {temperature!r} holds one temperature only ({isotherms.temperatures[0]:g}). "
            "A master curve needs sweeps at two or more."
        )

    across = _on_axis(column(table, x, "x"), log)
    values = np.array([_on_axis(column(table, name, "y"), log) for name in names])
    response, row = np.nonzero(np.isfinite(values) & np.isfinite(across))
    order = np.lexsort((values[response, row], across[row], isotherms.of_row[row], response))
    response, row = response[order], row[order]
    sweeps = Sweeps(
        across[row],
        values[response, row],
        response,
        isotherms.of_row[row],
        row,
        table.index[row],
        isotherms.temperatures,
        isotherms.drifts,
        x,
        names,
        temperature,
        temperature_unit,
        domain,
        log,
        made_data_note(table),
    )
    _require_whole_curves(sweeps)
    if log:
        _mention_spikes(sweeps)
    return sweeps


def _mention_spikes(sweeps: Sweeps) -> None:
    """A slipped decimal point puts one value a decade above, or below, both its neighbours."""
    along = (np.diff(sweeps.isotherm) == 0) & (np.diff(sweeps.response) == 0)
    rises = np.pad(np.diff(sweeps.y) * along, 1)
    spikes = (rises[:-1] * rises[1:] < 0) & (np.minimum(abs(rises[:-1]), abs(rises[1:])) > 0.7)
    for name, part in zip(sweeps.y_names, sweeps.by_response, strict=True):
        Column(name, pd.Series(sweeps.y[part], sweeps.rows[part])).mention(
            spikes[part],
            "a value far from both its neighbours",
            "It is used, and can spoil the shifts.",
        )


def names_a_logarithm(name: str) -> bool:
    return bool(re.match(r"log(10|\b|_)", name, re.IGNORECASE))


def _on_axis(cells: Column, log: bool) -> Floats:
    """The values to shift, with NaN for each that is left out."""
    values = cells.numbers(open_ended=True)
    cells.refuse(np.isinf(values), "an infinite value", "Correct it, or empty the cell.")
    cells.mention(np.isnan(values), "an empty cell", "Such points are left out.")
    if not log:
        return values
    if (values <= 0).mean() > 0.2 or names_a_logarithm(cells.name):
        raise DataError(
            f"Column {cells.name!r} seems to hold logarithms already, by its name or its many "
            "values of 0 or less. If x and y both do, pass log=False. If not, convert or rename it."
        )
    cells.mention(
        values <= 0, "a value of 0 or less", "Such points have no logarithm, and are left out."
    )
    return np.log10(np.where(values > 0, values, np.nan))


def _require_whole_curves(sweeps: Sweeps) -> None:
    for response, name in enumerate(sweeps.y_names):
        parts = [sweeps.sweep(response, i) for i in range(len(sweeps.temperatures))]
        short = np.array([len(np.unique(sweeps.x[part])) < FEWEST_POINTS for part in parts])
        if short.any():
            raise DataError(
                f"A curve needs {FEWEST_POINTS} points at different {sweeps.x_name!r}, but "
                f"{name!r} has fewer at {sweeps.labels(short)}. Remove those rows. If the "
                "temperature drifted within a sweep, raise temperature_tolerance=."
            )
        if np.ptp(sweeps.y[sweeps.by_response[response]]) == 0:
            raise DataError(f"Column {name!r} is constant, so there is no curve to shift.")
