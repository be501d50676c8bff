"""The master curves of polycarbonate."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from published._record import Figure
from relia import datasets, tts
from relia.numerics._spline import smooth

DOCUMENT = "Meneses Freire (2017)"


def _table(log_a: list[float], log_b: list[float]) -> pd.DataFrame:
    index = pd.Index(range(147, 154), name="temperature_c")
    return pd.DataFrame({"log10_a": log_a, "log10_b": log_b}, index=index)


SHIFTS = {
    "derivative": _table(
        [0.87389, 0.58848, 0.28848, 0, -0.27160, -0.53170, -0.83016],
        [-0.02281, -0.01684, -0.00974, 0, 0.01251, 0.01767, 0.01385],
    ),
    "WLF": _table(
        [0.89754, 0.58502, 0.28613, 0, -0.27418, -0.53713, -0.78954],
        [-0.01947, -0.01829, -0.01082, 0, 0.01143, 0.01516, 0.04482],
    ),
    "Arrhenius": _table(
        [0.85382, 0.56786, 0.28326, 0, -0.28192, -0.56252, -0.84180],
        [-0.02873, -0.02276, -0.01162, 0, 0.00783, 0.00058, 0.01051],
    ),
}
# where, intercept, effective degrees of freedom, GCV
SPLINES = {
    "derivative": ("Table 2.4", "8.758936", "8.757", "3.4636e-4"),
    "WLF": ("Table 2.7", "8.760350", "8.704", "4.1834e-4"),
    "Arrhenius": ("Table 2.10", "8.759885", "8.225", "5.1944e-4"),
}

CRITERION = (
    "The result depends on details of interpolation and trimming that the thesis leaves open. "
    "Ours is within 0.02, which is less than the uncertainty of these shifts."
)
GAPS = (
    "The mean gap depends on the horizontal shifts and on how the curves are interpolated. Ours is "
    "within 0.01, about the scatter of the points."
)
ROUNDED = (
    "We start from shifts rounded to five decimals, and use R = 8.31446 J/(mol K)."
)
OTHER_SHIFTS = (
    "The intercept is simply the mean of the shifted values, so the printed fit cannot come from "
    "the printed data and shifts. It may be from another run."
)


def _curve(**options: Any) -> tts.MasterCurve:
    return tts.master_curve(
        datasets.polycarbonate(),
        x="log10_omega_rad_s",
        y="log10_storage_modulus_pa",
        temperature="temperature_c",
        reference=150,
        log=False,
        vertical="fit",
        **options,
    )


def figures() -> Iterator[Figure]:
    ours = _curve(method="derivative").shifts
    yield from _shifts("Table 2.2", "derivative", ours["log10_a"], 0.02, CRITERION)
    yield from _shifts("Table 2.3", "derivative", ours["log10_b"], 0.01, GAPS)

    wlf = tts.fit_wlf(SHIFTS["derivative"], reference=150, method="linearised")
    arrhenius = tts.fit_arrhenius(
        SHIFTS["derivative"], reference=150, method="linearised"
    )
    energy = arrhenius.activation_energy
    yield Figure("Section 2.4.3", "C1", "13.12437", wlf.c1).excused(1e-3, ROUNDED)
    yield Figure("Section 2.4.3", "C2 (K)", "46.86801", wlf.c2).excused(3e-3, ROUNDED)
    yield Figure("Section 2.4.3", "Ea (J/mol)", "968660.7", energy).excused(60, ROUNDED)
    for name, law, tables in (("WLF", wlf, (5, 6)), ("Arrhenius", arrhenius, (8, 9))):
        ours = _curve(shifts=law).shifts
        yield from _shifts(f"Table 2.{tables[0]}", name, ours["log10_a"], 1e-4, ROUNDED)
        yield from _shifts(f"Table 2.{tables[1]}", name, ours["log10_b"], 0.01, GAPS)

    for name, (where, *printed) in SPLINES.items():
        points = _curve(shifts=SHIFTS[name]).points
        values = thin_plate_summary(
            points["reduced"].to_numpy(), points["shifted"].to_numpy()
        )
        for quantity, text, value in zip(
            ("intercept", "edf", "GCV"), printed, values, strict=True
        ):
            yield Figure(where, f"{quantity}, {name}", text, value, OTHER_SHIFTS)


def _shifts(
    where: str, method: str, ours: pd.Series, tolerance: float, reason: str
) -> Iterator[Figure]:
    for temperature, printed in SHIFTS[method][ours.name].drop(150).items():
        quantity = f"log {ours.name[-1]} at {temperature} °C"
        figure = Figure(where, quantity, f"{printed:.5f}", ours.loc[temperature])
        yield figure.excused(tolerance, reason)


def thin_plate_summary(x: Any, y: Any) -> tuple[float, float, float]:
    """The intercept, the smooth's degrees of freedom and GCV, for the default basis of R's mgcv."""
    line = np.column_stack([np.ones_like(x), x])
    values, vectors = np.linalg.eigh(np.abs(x[:, None] - x) ** 3)
    largest = np.argsort(-np.abs(values))[:10]
    values, vectors = values[largest], vectors[:, largest]
    bent = linalg.null_space(line.T @ vectors)
    design = sparse.csr_array(np.hstack([line, vectors * values @ bent]))
    penalty = linalg.block_diag(np.zeros((2, 2)), bent.T * values @ bent)
    fit = smooth(design, penalty, y[:, None])
    return y.mean(), fit.edf[0] - 1, fit.gcv[0]
