"""The accelerated life test of Device-A."""

from collections.abc import Iterator

from scipy import stats

from published._record import Figure
from relia import datasets, life

DOCUMENT = "Meneses Freire (2012)"

REPEATED = (
    "In our copy, three rows appear again after a page break. This is a slip of layout: the "
    "thesis's own results count them once, as we do."
)
ROUNDED_INPUTS = (
    "The printed limit comes from an estimate and an error already rounded."
)
ERROR_OF_LOG = (
    "The thesis prints the standard error of ln σ throughout. That of σ is σ times as large, "
    "which does not show at 40 °C, where σ is almost 1."
)
ROUNDED_TWICE = (
    "The estimate is 0.8046, which gives 0.81 only if it is first rounded to 0.805."
)
NEAR_MISS = "Perhaps cut short, not rounded: the printed estimate and error give 1.71."
ROUNDED_Q = "The thesis adds log-likelihoods that were already rounded to one decimal."
UNKNOWN_INTERVAL = (
    "Ours are Wald limits on ln t. The thesis does not say how it found its limits, and they match "
    "neither these nor the likelihood-ratio ones."
)

# estimate, standard error, lower limit, upper limit; a pair carries the reason for a difference
Printed = tuple[str | tuple[str, str], ...]
TABLE_3_3: dict[int, dict[str, Printed]] = {
    40: {
        "μ": ("9.81", "0.42", "8.99", ("10.63", ROUNDED_INPUTS)),
        "σ": ("1.01", "0.27", "0.59", ("1.70", NEAR_MISS)),
    },
    60: {
        "μ": ("8.64", "0.35", ("7.95", ROUNDED_INPUTS), ("9.33", ROUNDED_INPUTS)),
        "σ": ("1.19", ("0.27", ERROR_OF_LOG), "0.70", ("2.02", ROUNDED_INPUTS)),
    },
    80: {
        "μ": ("7.08", "0.21", "6.67", "7.49"),
        "σ": (
            ("0.81", ROUNDED_TWICE),
            ("0.19", ERROR_OF_LOG),
            ("0.56", ROUNDED_INPUTS),
            ("1.18", ROUNDED_INPUTS),
        ),
    },
}
TABLE_3_3_LOGLIK = {40: "-115.5", 60: "-89.7", 80: "-115.6"}
TABLE_3_4: dict[str, Printed] = {
    "intercept": ("-13.47", "2.89", "-19.13", "-7.81"),
    "slope (eV)": ("0.63", "0.08", "0.47", "0.79"),
    "σ": (
        "0.98",
        ("0.14", ERROR_OF_LOG),
        ("0.74", ROUNDED_INPUTS),
        ("1.29", ROUNDED_INPUTS),
    ),
}
TABLE_3_5 = {
    1: ("21793.40", "10822.76", "53595.23"),
    5: ("42435.62", "20474.40", "108246.71"),
    10: ("60535.71", "28264.43", "157554.58"),
    20: ("93075.18", "40986.94", "246907.99"),
    50: ("211952.97", "77830.07", "577204.80"),
    80: ("482664.24", "131945.77", "1377470.69"),
    90: ("742108.45", "165758.80", "2216151.83"),
    95: ("1058640.29", "196314.31", "3324258.37"),
    99: ("2061360.69", "265279.40", "7303737.91"),
}


def figures() -> Iterator[Figure]:
    data = datasets.device_a()
    at_60 = data[data["temperature_c"] == 60]
    yield Figure(
        "Table 3.1", "rows of failures at 60 °C", "12", at_60["failed"].sum(), REPEATED
    )

    for name, printed in (
        ("exponential", "656.1"),
        ("weibull", "653.2"),
        ("lognormal", "649.4"),
    ):
        yield Figure("Table 3.2", f"AIC, {name}", printed, _fit(name).aic)

    for temperature, rows in TABLE_3_3.items():
        alone = _fit("lognormal", temperature)
        at = f" at {temperature} °C"
        yield from _parameters("Table 3.3", alone, rows, at)
        yield Figure(
            "Table 3.3",
            f"log-likelihood{at}",
            TABLE_3_3_LOGLIK[temperature],
            alone.loglik,
        )

    fit = _fit("lognormal")
    yield from _parameters("Table 3.4", fit, TABLE_3_4, "")
    yield Figure("Table 3.4", "log-likelihood", "-321.7", fit.loglik)

    test = fit.likelihood_ratio_tests().loc["both"]
    yield Figure("Section 3.4", "Q", "1.8", test["statistic"], ROUNDED_Q)
    yield Figure(
        "Section 3.4",
        "5 % critical value of Q",
        "7.81",
        stats.chi2.isf(0.05, test["df"]),
    )

    for percent, (estimate, lower, upper) in TABLE_3_5.items():
        ours = fit.quantile(percent / 100, at={"temperature_c": 10}).iloc[0]
        name = f"hours to {percent} % failed at 10 °C"
        yield Figure("Table 3.5", name, estimate, ours["estimate"])
        yield Figure(
            "Table 3.5", f"{name}, lower limit", lower, ours["lower"], UNKNOWN_INTERVAL
        )
        yield Figure(
            "Table 3.5", f"{name}, upper limit", upper, ours["upper"], UNKNOWN_INTERVAL
        )


def _fit(distribution: str, only_temperature: int | None = None) -> life.LifeFit:
    data = datasets.device_a()
    return life.fit(
        data
        if only_temperature is None
        else data[data["temperature_c"] == only_temperature],
        time="hours",
        failed="failed",
        count="count",
        distribution=distribution,
        stress={"temperature_c": "arrhenius"} if only_temperature is None else None,
    )


def _parameters(
    where: str, fit: life.LifeFit, rows: dict[str, Printed], at: str
) -> Iterator[Figure]:
    suffixes = "", ", standard error", ", lower limit", ", upper limit"
    for (name, cells), ours in zip(rows.items(), fit.summary().to_numpy(), strict=True):
        for suffix, cell, value in zip(suffixes, cells, ours, strict=True):
            printed, reason = (cell, "") if isinstance(cell, str) else cell
            yield Figure(where, f"{name}{at}{suffix}", printed, value, reason)
