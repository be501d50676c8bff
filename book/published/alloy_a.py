"""The cracks in Alloy-A."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from published._record import Figure
from relia import datasets, fatigue

DOCUMENT = "Meneses Freire (2017)"
COLUMNS: dict[str, Any] = {
    "cycles": "megacycles",
    "length": "crack_in",
    "specimen": "specimen",
}
CRITERIA = {
    0.1: ("-1602.936", "-1602.936"),
    0.2: ("-1607.816", "-1554.521"),
    0.4: ("-1628.996", "-1575.702"),
    0.6: ("-1659.09", "-1605.796"),
    0.75: ("-1703.054", "-1649.76"),
    0.9: ("-1641.291", "-1587.997"),
}
# The specimen that each printed pair of table 3.8 belongs to.
ORDER = [1, 2, 3, 5, 6, 7, 4, 8, 9, 10, 11, 12, 13, 15, 14, 16, 17, 18, 19, 20, 21]

SEARCH = "The two searches stop at slightly different places on a very flat maximum."
REPEATED = "The AIC is printed in the place of the BIC."
SLOPES = (
    "The thesis describes smoothing the fitted lengths once more to get their slopes. We take "
    "the splines' own derivatives."
)


def figures() -> Iterator[Figure]:
    normal: Any = fatigue.fit(datasets.alloy_a(), **COLUMNS, c_distribution="normal")
    splines: dict[float, Any] = {
        knot: fatigue.fit(datasets.alloy_a(), **COLUMNS, method="sep-lme", knots=knot)
        for knot in CRITERIA
    }
    for name, printed in {"c": "0.1948229", "m": "5.264979"}.items():
        figure = Figure("Section 3.5", f"mean of {name}", printed, normal.params[name])
        yield figure.excused(1e-4, SEARCH)
    yield from _covariances(
        "Table 3.8", normal, ("0.0067", "-0.0377", "0.2446"), SEARCH
    )
    yield from _lives("Table 3.8", normal, "pb_nlme", ORDER, SEARCH)

    for knot, criteria in CRITERIA.items():
        for name, printed in zip(("aic", "bic"), criteria, strict=True):
            ours = getattr(splines[knot], name)
            figure = Figure("Table 3.9", f"{name.upper()}, knot {knot}", printed, ours)
            misprint = (knot, name) == (0.1, "bic")
            yield (
                figure.excused(54, REPEATED)
                if misprint
                else figure.excused(0.01, SEARCH)
            )

    best = splines[0.75]
    yield from _covariances("Table 3.10", best, ("0.0059", "-0.0344", "0.2694"), SLOPES)
    yield from _lives("Table 3.10", best, "sep_lme", list(range(1, 22)), SLOPES)
    for name, printed in {"aic": "-1633.487", "bic": "-1612.076"}.items():
        figure = Figure(
            "Table 3.11", f"{name.upper()}, PB-nlme", printed, getattr(normal, name)
        )
        yield figure.excused(0.01, SEARCH)


def printed_lives(method: str) -> pd.Series:
    """To 1.6 inches, from a table's printed constants, in the printed order."""
    table = datasets.alloy_a_coefficients().set_index("specimen")
    return table[[f"{method}_c", f"{method}_m"]].apply(
        lambda row: fatigue.Paris(*row).cycles(1.6, initial=0.9), axis=1
    )


def _covariances(
    where: str, fit: fatigue.CrackFit, printed: tuple[str, ...], reason: str
) -> Iterator[Figure]:
    names = (
        "variance of the 21 C",
        "covariance of the 21 C and m",
        "variance of the 21 m",
    )
    ours = fit.units.cov().to_numpy()[np.triu_indices(2)]
    for name, text, value in zip(names, printed, ours, strict=True):
        yield Figure(where, name, text, value).excused(0.05 * abs(value), reason)


def _lives(
    where: str, fit: fatigue.CrackFit, method: str, order: list[int], reason: str
) -> Iterator[Figure]:
    for specimen, life in zip(order, printed_lives(method), strict=True):
        name = f"life from its C and m, specimen {specimen}"
        figure = Figure(where, name, f"{life:.3f}", fit.lives(1.6)[specimen])
        yield figure.excused(0.01 * life, reason)
