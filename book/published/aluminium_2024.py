"""Aluminium 2024-T351 under random loads."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from published._record import Figure
from relia import datasets, fatigue, numerics

DOCUMENT = "The 2024-T351 thesis"
MEANS = {
    "A-H25": ("0.019", "5.8"),
    "A-L25": ("0.0027", "6.4"),
    "D-H25": ("0.035", "5.9"),
    "D-L25": ("0.0082", "6"),
}
# b1, b2, their statistics A and B, and the "p-values" of those.
MARDIA = {
    "A-H25": ("0.49", "6.818", "1.634", "-0.66", "0.197", "0.254"),
    "A-L25": ("0.903", "7.719", "3", "-0.157", "0.443", "0.437"),
    "D-H25": ("0.423", "3.824", "1.267", "-2.214", "0.133", "0.013"),
    "D-L25": ("0.844", "7.702", "2.814", "-0.166", "0.411", "0.434"),
}
# For each pair of series: James's critical value and statistic, and Box's F.
PAIRS = [
    ("7.635", "146.537", "270.568"),
    ("6.869", "752.697", "8.707"),
    ("7.419", "200.508", "276.816"),
    ("7.829", "1510.411", "295.996"),
    ("7.692", "16.327", ""),
    ("6.822", "1723.023", "270.569"),
]

# Of A-H25 by the mixed model, in the order of the rows of tables 4.1 and 4.2.
MIXED_M = np.array(
    [
        [6.135, 6.042, 5.863, 5.892, 6.004, 5.992, 5.625, 5.905, 5.805, 5.755],
        [5.899, 5.845, 5.641, 5.456, 5.892, 5.534, 5.595, 6.096, 5.983, 5.981],
    ]
).ravel()

DIGITS = "We start from printed values, which are rounded."
ROUNDED = "Table 4.2 rounds each constant to two digits."
UNPRINTED = (
    "The thesis says that it tests its mixed model's constants, which it prints for one series "
    "only. We test the separate fits of its tables 4.1 and 4.2."
)
LOWER_TAIL = (
    "The printed value is the lower tail. Ours is the p-value of the printed statistic."
)


def samples(*columns: str) -> dict[str, pd.DataFrame]:
    table = datasets.aluminium_2024_coefficients()
    return {
        str(name): rows[list(columns)].dropna()
        for name, rows in table.groupby("series")
    }


def figures() -> Iterator[Figure]:
    constants = samples("c", "m")
    lives = [
        fatigue.Paris(*row).cycles(2.53, initial=1.5)
        for row in constants["A-H25"].to_numpy()
    ]
    longest = Figure(
        "Section 4.2", "longest test of A-H25, cycles", "303699", 1e6 * np.max(lives)
    )
    yield longest.excused(25_000, ROUNDED)
    mixed = Figure("Section 4.2", "mean of m, mixed model", "5.8475", MIXED_M.mean())
    yield mixed.excused(0.001, DIGITS)
    yield Figure(
        "Section 4.2",
        "mean of c, separate fits",
        "0.01948",
        constants["A-H25"]["c"].mean(),
    ).excused(2e-4, ROUNDED)
    for series, means in MEANS.items():
        for printed, (name, ours) in zip(
            means, constants[series].mean().items(), strict=True
        ):
            figure = Figure("Table 4.2", f"mean of {name}, {series}", printed, ours)
            yield figure.excused(0.02 * ours, ROUNDED)

    for series, sample in samples("c_deviation", "m_deviation").items():
        b1, b2, a, b, p_a, p_b = MARDIA[series]
        ours = numerics.mardia_test(sample)["coefficient"]
        yield Figure(
            "Mardia", f"skewness b1, {series}", b1, ours["skewness"], UNPRINTED
        )
        yield Figure(
            "Mardia", f"kurtosis b2, {series}", b2, ours["kurtosis"], UNPRINTED
        )
        n = len(sample)  # which is 18 for D-H25
        from_b1, from_b2 = n * float(b1) / 6, (float(b2) - 8) / np.sqrt(64 / n)
        yield Figure("Mardia", f"A from the printed b1, {series}", a, from_b1).excused(
            0.003, DIGITS
        )
        yield Figure("Mardia", f"B from the printed b2, {series}", b, from_b2).excused(
            0.002, DIGITS
        )
        skewness, kurtosis = (
            stats.chi2.sf(float(a), 4),
            2 * stats.norm.sf(abs(float(b))),
        )
        yield Figure(
            "Mardia", f"p-value of skewness, {series}", p_a, skewness, LOWER_TAIL
        )
        yield Figure(
            "Mardia", f"p-value of kurtosis, {series}", p_b, kurtosis, LOWER_TAIL
        )

    for pair, (critical, statistic, f) in zip(
        combinations(constants, 2), PAIRS, strict=True
    ):
        name, both = " and ".join(pair), [constants[series] for series in pair]
        james = numerics.james_test(*both)
        yield Figure(
            "James", f"statistic, {name}", statistic, james["statistic"], UNPRINTED
        )
        figure = Figure(
            "James", f"critical value, {name}", critical, james["critical_value"]
        )
        yield figure.excused(1, UNPRINTED)
        if f:
            ours = numerics.box_m_test(*both).loc["F", "statistic"]
            yield Figure("Box", f"F, {name}", f, ours, UNPRINTED)
    box = numerics.box_m_test(constants["A-H25"], constants["A-L25"])
    factors = box["statistic"] / box["minus_2_ln_m"]
    yield Figure("Box", "c1", "0.057", 1 - factors["chi-square"])
    c2 = 4 / 6 * (2 / 19**2 - 1 / 38**2)
    yield Figure(
        "Box", "c2", "0.004", c2, "By the thesis's formula, with two samples of 20."
    )
    yield Figure("Box", "b", "0.314", factors["F"])
