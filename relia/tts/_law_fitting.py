"""Fit a law to shift factors that are already known."""

from collections.abc import Mapping
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd
from scipy import optimize

from relia._errors import DataError, check_choice, listing, warn
from relia._types import Floats
from relia.io._table import Column
from relia.io._temperature import read_temperatures
from relia.tts._laws import WLF, Arrhenius, ShiftLaw

Shifts: TypeAlias = pd.DataFrame | pd.Series | Mapping[float, float]
Law = TypeVar("Law", bound=ShiftLaw)
_METHODS = ("least-squares", "linearised")


def fit_wlf(
    shifts: Shifts, *, reference: float, method: str = "least-squares", temperature_unit: str = "C"
) -> WLF:
    """Fit the WLF law to log10 a, given by temperature as a Series, a dict or `curve.shifts`.

    ``"least-squares"`` works on log a itself. ``"linearised"`` regresses 1/log a on
    1/(T − reference), which gives most weight to the smallest shifts. The errors come from the
    scatter about the law, and take the shifts as independent. For errors that allow for how the
    shifts were found, use ``master_curve(..., method="wlf").law``.

    >>> from relia import tts
    >>> law = tts.fit_wlf({90: 2.5, 100: 0, 125: -10 / 3, 150: -5}, reference=100)
    >>> round(law.c1, 3), round(law.c2, 3)
    (10.0, 50.0)
    """
    check_choice("method", method, _METHODS)
    blank = WLF(1.0, 1.0, reference, temperature_unit)
    temperatures, log_a = _usable(shifts, blank)
    if method == "least-squares":
        return least_squares(blank, temperatures, log_a)

    away = temperatures != reference
    if (log_a[away] == 0).any():
        raise DataError(
            "A shift of 0 away from the reference has no reciprocal. Use least squares."
        )
    # 1/log a = −bend/slope − (1/slope) / (T − reference)
    (intercept, gradient), covariance = _line(1 / (temperatures[away] - reference), 1 / log_a[away])
    jacobian = np.array([[0, 1], [gradient, -intercept]]) / gradient**2
    core = np.array([-1, intercept]) / gradient
    return blank._with(core, jacobian @ covariance @ jacobian.T, reference)


def fit_arrhenius(
    shifts: Shifts, *, reference: float, method: str = "least-squares", temperature_unit: str = "C"
) -> Arrhenius:
    """Fit the Arrhenius law to log10 a. The arguments and the errors are as for `fit_wlf`.

    ``"least-squares"`` makes the line pass through 0 at the reference, as the law does.
    ``"linearised"`` regresses log a on 1/T with a free intercept, and keeps the slope.

    >>> from relia import tts
    >>> round(tts.fit_arrhenius({20: 0, 30: -0.5}, reference=20).activation_energy)
    85068
    """
    check_choice("method", method, _METHODS)
    blank = Arrhenius(1.0, reference, temperature_unit)
    temperatures, log_a = _usable(shifts, blank)
    if method == "least-squares":
        return least_squares(blank, temperatures, log_a)
    line, covariance = _line(blank.log10_a(temperatures), log_a)
    return blank._with(line[1:], covariance[1:, 1:], reference)


def least_squares(blank: Law, temperatures: Floats, log_a: Floats) -> Law:
    """`blank` gives the kind of law, its reference and its unit."""

    def with_core(core: Floats, covariance: Floats | None = None) -> Law:
        return blank._with(core, covariance, blank.reference)

    # Both laws are linear in their first parameter. WLF starts out straight.
    core = np.eye(len(blank._core))[0]
    shape = with_core(core)._evaluate(temperatures)[0]
    core *= shape @ log_a / (shape @ shape)
    if len(core) > 1:
        found = optimize.least_squares(
            lambda trial: with_core(trial)._evaluate(temperatures)[0] - log_a,
            core,
            jac=lambda trial: with_core(trial)._evaluate(temperatures)[1],
            x_scale="jac",
            ftol=1e-14,
            xtol=1e-14,
        )
        if not found.success:
            raise DataError("The WLF law could not be fitted: these shifts do not have its shape.")
        core = found.x
    fitted, jacobian = with_core(core)._evaluate(temperatures)
    away = temperatures != blank.reference
    return with_core(core, _covariance(jacobian[away], (log_a - fitted)[away]))


def read_shifts(shifts: Shifts, column: str = "log10_a") -> tuple[Floats, Floats]:
    """The temperatures in rising order, and the shifts."""
    if isinstance(shifts, pd.DataFrame):
        if column not in shifts:
            raise DataError(f"A table of shifts needs a column {column!r}, indexed by temperature.")
        shifts = shifts[column]
    if not isinstance(shifts, pd.Series | Mapping):
        raise DataError("Give the shifts by temperature, as a Series, a dict or a table.")
    series = pd.Series(shifts)
    temperatures = Column("temperature", series.index.to_series()).numbers()
    if len(np.unique(temperatures)) < len(temperatures):
        raise DataError("The shifts name a temperature twice. Give each one once.")
    order = np.argsort(temperatures)
    return temperatures[order], Column(column, series).numbers()[order]


def _usable(shifts: Shifts, blank: ShiftLaw) -> tuple[Floats, Floats]:
    if (
        isinstance(shifts, pd.DataFrame)
        and "determined" in shifts
        and not shifts["determined"].all()
    ):
        firm = shifts["determined"].astype(bool)
        warn(f"The shifts at {listing(shifts.index[~firm])} are not determined, and are left out.")
        shifts = shifts[firm]
    temperatures, log_a = read_shifts(shifts)
    name = shifts.index.name if isinstance(shifts, pd.Series | pd.DataFrame) else None
    read_temperatures(
        Column(str(name or "temperature"), pd.Series(temperatures)), blank.temperature_unit
    )
    away, needed = temperatures != blank.reference, len(blank._core)
    if np.sum(away & (log_a != 0)) < needed:
        raise DataError(
            f"This law needs shifts at {needed} or more temperatures besides the reference."
        )
    zero_elsewhere = away.all() and (log_a == 0).any()
    if zero_elsewhere or np.abs(log_a[~away]).max(initial=0) > 1e-6:
        raise DataError(
            f"log a must be 0 at the reference, {blank.reference:g}, and these shifts are measured "
            "from another temperature. Fit at that one, and then call at_reference()."
        )
    return temperatures, log_a


def _line(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The intercept and the slope, and their covariance."""
    if len(x) < 2:
        raise DataError("A line with a free intercept needs two shifts. Use least squares.")
    slope, intercept = np.polyfit(x, y, 1)
    design = np.column_stack([np.ones_like(x), x])
    return np.array([intercept, slope]), _covariance(design, y - intercept - slope * x)


def _covariance(jacobian: Floats, residuals: Floats) -> Floats:
    spare = len(residuals) - jacobian.shape[1]
    lengths = np.linalg.norm(jacobian, axis=0)
    inverse = np.linalg.pinv(jacobian / lengths) / lengths[:, None]
    return inverse @ inverse.T * (residuals @ residuals / spare if spare else np.nan)
