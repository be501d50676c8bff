"""A population that was fitted to readings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from relia._errors import DataError, check_fraction
from relia._result import interval_table
from relia.degradation._crossings import Crossings, crossings
from relia.degradation._lifetime import Resample
from relia.degradation._population import Population
from relia.degradation._readings import Readings
from relia.life._stress import Design
from relia.numerics.mixed._fit import MixedFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class DegradationFit(Population):
    """What `relia.degradation.fit` returns: a `Population`, with the evidence for it."""

    _readings: Readings
    _mixed: MixedFit
    method: str
    _quadrature: int | None

    @property
    def loglik(self) -> float:
        """Under REML, it compares only models with the same fixed part. So do `aic` and `bic`."""
        return float(self._mixed.estimates.loglik[0])

    @property
    def aic(self) -> float:
        return self._mixed.aic

    @property
    def bic(self) -> float:
        return self._mixed.bic

    @property
    def notes(self) -> tuple[str, ...]:
        """What is unusual about the fit."""
        found = {
            "The readings have no noise, so the likelihood has no finite maximum and is not to be "
            "compared": self._mixed.noise_free,
            "A variance between units is zero, or a correlation is ±1. Fewer random parameters "
            "would fit as well": self._mixed.singular,
        }
        return tuple(note for note, applies in found.items() if applies)

    @property
    def units(self) -> pd.DataFrame:
        """Each unit's most likely parameters, at the reference condition."""
        names = list(self._model.path.names)
        return pd.DataFrame(
            self._mixed.phi[0, :, : len(names)], self._readings.labels, names, copy=True
        )

    def residuals(self) -> pd.DataFrame:
        """Each reading beside its own unit's fitted path, labelled as the rows of the data are."""
        readings, problem = self._readings, self._mixed.problem
        fitted = problem.curve.values(problem.at_readings(self._mixed.phi))[0]
        columns = {
            "unit": readings.labels[readings.unit],
            "time": readings.t,
            "value": readings.y,
            "fitted": fitted,
            "residual": readings.y - fitted,
        }
        return pd.DataFrame(columns, index=readings.rows, copy=True)

    def summary(self, *, level: float = 0.95) -> pd.DataFrame:
        """The means, the spreads and correlations between units, and sigma, with Wald limits.

        Limits are found on the scale of ln sd and of Fisher's z. If the fit has `notes`, those of
        the spreads do not apply, and are NaN.
        """
        check_fraction("level", level)
        sides = special.ndtri((1 + level) / 2) * np.array([0, -1, 1])
        errors = np.sqrt(np.diag(self._mixed.beta_covariance))
        rows = {
            name: (*(estimate + sides * error), error)
            for name, estimate, error in zip(self._model.names, self._beta, errors, strict=True)
        }
        names, (sds, correlations, sigma) = self.covariance.index, self._mixed.spreads()
        spreads = dict(zip((f"sd({name})" for name in names), sds, strict=True))
        pairs = zip(*np.tril_indices(len(names), -1), strict=True)
        with np.errstate(all="ignore"):
            for name, (sd, error) in spreads.items():
                rows[name] = sd, *(sd * np.exp(sides[1:] * error / sd)), error
            for (a, b), (r, error) in zip(pairs, correlations, strict=True):
                limits = np.tanh(np.arctanh(r) + sides[1:] * error / (1 - r**2))
                rows[f"corr({names[b]}, {names[a]})"] = r, *limits, error
        rows["sigma"] = sigma[0], *(sigma[0] * np.exp(sides[1:] * sigma[1] / sigma[0])), sigma[1]
        values = np.array(list(rows.values()))
        table = interval_table(values[:, :3], pd.Index(list(rows)))
        table.insert(1, "std_error", values[:, 3])
        return table

    def plot(
        self, ax: Axes | None = None, *, until: float | None = None, threshold: float | None = None
    ) -> Axes:
        """The readings and each unit's path, carried on to the time `until` if that is given."""
        from relia.degradation import plots

        return plots.fitted_paths(self, ax, until, threshold)

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Residuals against time, joined within each unit. A bend shows a wrong path."""
        from relia.degradation import plots

        return plots.residuals(self, ax)

    def _resampler(self, condition: Design, threshold: float, sign: int) -> Resample:
        def resample(
            replicates: int, rng: np.random.Generator
        ) -> Iterator[tuple[int, Crossings | None]]:
            for batch in self._mixed.refits(replicates, rng):
                good = batch.take(batch.converged)
                spread = self._model.spread(good.beta, good.covariance, condition, threshold, sign)
                yield len(batch.beta), crossings(spread, rng) if len(good.beta) else None

        return resample

    def _require_one_unit(self, table: pd.DataFrame) -> None:
        name = self._readings.labels.name
        if name in table and table[name].nunique() > 1:
            raise DataError(
                f"Give the readings of one unit. These have several in column {name!r}."
            )

    def _title(self) -> str:
        readings, nodes = self._readings, self._quadrature
        how = self.method.upper() + (f" with {nodes}-point quadrature" if nodes else "")
        note = f" ({readings.note})" if readings.note else ""
        counts = (
            f"{len(readings.labels):,} units, {len(readings.t):,} readings{note}; {how}, "
            f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.1f}"
        )
        return "\n".join([super()._title(), counts, *self.notes])
