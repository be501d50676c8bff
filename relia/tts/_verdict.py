"""Whether superposition holds."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from relia._result import Result, aside
from relia._types import Floats
from relia.tts._methods import Solution
from relia.tts._prediction import Predictor
from relia.tts._sweeps import names_a_logarithm

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIGNIFICANT = 0.01
_TOLERANCE_IN_DECADES = 0.02
_TOLERANCE_IN_SPREADS = 0.05


def verdict(solution: Solution, tolerance: float | None) -> Verdict:
    sweeps = solution.fit.sweeps
    if tolerance is not None and not tolerance >= 0:
        raise ValueError(f"tolerance must be 0 or more, not {tolerance!r}.")
    if tolerance is not None:
        return Verdict(solution, np.full(len(sweeps.y_names), tolerance))

    tolerances = np.full(len(sweeps.y_names), _TOLERANCE_IN_DECADES)
    if not (sweeps.log or all(map(names_a_logarithm, sweeps.y_names))):
        key = sweeps.response * len(sweeps.temperatures) + sweeps.isotherm
        about_mean = sweeps.y - (np.bincount(key, sweeps.y) / np.bincount(key))[key]
        spreads = np.array([about_mean[part].std() for part in sweeps.by_response])
        tolerances = _TOLERANCE_IN_SPREADS * spreads
    # Free vertical shifts have already taken up the changes of density that the tolerance is for.
    return Verdict(solution, tolerances / (2 if solution.recipe.fits_vertical else 1))


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Result):
    """What `MasterCurve.verdict` returns.

    >>> from relia import datasets, tts
    >>> columns = {"x": "omega_rad_s", "y": "storage_pa", "temperature": "temperature_c"}
    >>> data = datasets.polystyrene_rebuilt()
    >>> curve = tts.master_curve(data, **columns, reference=160, vertical="fit")
    >>> curve.verdict().summary()["passes"].tolist()
    [True]
    """

    _solution: Solution
    _tolerances: Floats

    @property
    def holds(self) -> bool | None:
        """None if no misfit shows, but some sweeps could not be laid over their neighbours."""
        if not self.summary()["passes"].all():
            return False
        fit = self._solution.fit
        reach = [fit.reduced[fit.sweeps.sweep(0, i)][[0, -1]] for i in range(len(fit.log_a))]
        apart = any(
            max(cold[0], warm[0]) >= min(cold[1], warm[1]) for cold, warm in pairwise(reach)
        )
        return None if apart or self._solution.groups.any() else True

    def summary(self) -> pd.DataFrame:
        """A row for each response, on the axis of y.

        ``noise`` is the scatter along a sweep, and ``misfit`` is the rms by which whole sweeps miss
        the curve beyond that. ``f_ratio`` compares their mean squares, and is near 1 if the sweeps
        coincide. A response passes unless p < 0.01 and the misfit exceeds the tolerance.
        """
        trends, sweeps = self._solution.trends, self._solution.fit.sweeps
        ratio = trends.trend_square / trends.noise_square.clip(1e-300)
        pvalue = special.fdtrc(trends.trend_df, trends.noise_df, ratio)
        excess = (trends.trend_square - trends.noise_square).clip(0) * trends.trend_df
        misfit = np.sqrt(excess / np.bincount(sweeps.response))
        columns = {
            "noise": np.sqrt(trends.noise_square),
            "misfit": misfit,
            "tolerance": self._tolerances,
            "f_ratio": ratio,
            "pvalue": pvalue,
            "passes": (pvalue >= _SIGNIFICANT) | (misfit <= self._tolerances),
        }
        return pd.DataFrame(columns, index=pd.Index(sweeps.y_names, name="response"), copy=True)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The van Gurp–Palmen plot if there are two moduli, and otherwise the residuals."""
        from relia.tts import plots

        sweeps = self._solution.fit.sweeps
        if plots.has_both_moduli(sweeps):
            return plots.van_gurp_palmen(sweeps, ax)
        return plots.residuals(Predictor(self._solution, sweeps.temperatures[0]), ax, "fitted")

    def _title(self) -> str:
        words = {
            True: "Superposition holds approximately: the misfit is significant, but small"
            if (self.summary()["pvalue"] < _SIGNIFICANT).any()
            else "Superposition holds: the sweeps coincide within their noise",
            False: "Superposition fails: the misfit is significant, and beyond the tolerance",
            None: "Superposition cannot be judged: some sweeps are not tied to their neighbours",
        }[self.holds]
        if self.holds is False and self._solution.recipe.method != "joint":
            words = (
                "Superposition fails with these shifts. Try method='joint' to judge the material"
            )
        note = self._solution.fit.sweeps.note
        return words + aside(note)
