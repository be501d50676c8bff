"""The wear of train wheels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from published._record import Figure
from relia import datasets, degradation, life

DOCUMENT = "Pires (2007)"
THRESHOLD = 889

POPULATION = degradation.population(
    "linear",
    {"intercept": 965.2636, "slope": -0.1002},
    {"slope": 0.0692**2},
    sigma=0.85097,
    time="thousand_km",
    value="diameter_mm",
)

ROUNDED = "We start from the printed lines and lives, which are rounded."
SIMULATED = "The report simulates 100,000 wheels. We put its estimates into a formula."
PLAIN = "Ours is from the 14 printed slopes. The report's is from its mixed model."
NO_MEAN = "Under a normal slope there is no mean life, so a simulated average is noise."
NO_PRIOR = (
    "The report takes these from Santos (2007), and states no model. Ours are posterior means for "
    "a Weibull on the pseudo-lives, with a flat prior on μ and ln σ."
)

# R(t) at each pseudo-life, in rising order
TABLE_2 = {
    "Kaplan–Meier": "929 857 786 714 643 571 500 429 357 286 214 143 071 000",
    "lognormal": "966 925 788 681 644 554 459 441 436 365 268 154 120 071",
    "weibull": "940 904 803 720 689 609 514 495 490 409 287 130 084 029",
}
QUANTITIES = "mean life", "10 % life", "median life", "R(300)"
# estimate, lower and upper limit of each of QUANTITIES
TABLE_3 = {
    "weibull": "1083.46 809.19 1450.68  365.72 189.16 707.09 "
    "1002.82 720.15 1396.45  0.93 0.75 0.98",
    "lognormal": "1136.84 769.11 1680.41  395.15 239.77 651.23 "
    "916.48 649.81 1292.60  0.96 0.79 1.00",
}


def figures() -> Iterator[Figure]:
    lines = datasets.train_wheel_lines()
    for train, intercept, slope, printed in lines.itertuples(index=False):
        figure = Figure(
            "Table 1",
            f"life of wheel {train}",
            str(printed),
            (THRESHOLD - intercept) / slope,
        )
        yield figure.excused(3, ROUNDED)

    lives = np.sort(lines["pseudo_life_1000km"])
    fits = {name: life.fit(lives, distribution=name, method="rank") for name in TABLE_3}
    for name, row in TABLE_2.items():
        estimate = fits.get(name) or life.kaplan_meier(lives)
        for (time, ours), digits in zip(
            estimate.reliability(lives)["estimate"].items(), row.split(), strict=True
        ):
            yield Figure(
                "Table 2", f"R({time:.0f}), {name}", f"0.{digits}", ours
            ).excused(1e-3, ROUNDED)

    for name, row in TABLE_3.items():
        labels = [
            f"{q}, {name}{end}"
            for q in QUANTITIES
            for end in ("", ", lower limit", ", upper limit")
        ]
        for label, printed, ours in zip(
            labels, row.split(), _rank_limits(fits[name], lives), strict=True
        ):
            yield Figure("Table 3", label, printed, ours).excused(0.02, ROUNDED)

    slopes = lines["slope_mm_per_1000km"]
    yield Figure("Section 1.3.2", "mean slope", "-0.1002", slopes.mean(), PLAIN)
    yield Figure(
        "Section 1.3.2",
        "sd of the slope, printed as a variance",
        "0.0692",
        slopes.std(),
    ).excused(3e-4, PLAIN)
    yield from _numerical_method()

    posterior = life.fit(lives).posterior()
    found = [
        posterior.mean(),
        posterior.quantile(0.1),
        posterior.quantile(0.5),
        posterior.reliability(300),
    ]
    for name, printed, table in zip(
        QUANTITIES, ("1097", "382.8", "1011", "0.92"), found, strict=True
    ):
        yield Figure(
            "Table 5", f"{name}, Bayesian", printed, table["estimate"].item(), NO_PRIOR
        )


def _numerical_method() -> Iterator[Figure]:
    lifetime = POPULATION.lifetime(THRESHOLD)
    never, alive = lifetime.never_fails, float(lifetime.reliability(300))
    yield Figure("Section 1.3.2", "negative lives (%)", "7.54", 100 * never, SIMULATED)
    yield Figure("Section 1.3.2", "mean life, all lives", "-2808.016", np.nan, NO_MEAN)
    yield Figure(
        "Table 4", "mean life, negative ones dropped", "2254.8930", np.nan, NO_MEAN
    )
    shares = np.array([0.1, 0.5])
    for name, printed, values in (
        (
            "all lives",
            "321.3378 674.9676 0.91084",
            [*lifetime.quantile(shares - never), alive - never],
        ),
        (
            "negative ones dropped",
            "397.3244 716.9036 0.98515",
            [*lifetime.quantile(shares * (1 - never)), (alive - never) / (1 - never)],
        ),
    ):
        for quantity, text, ours in zip(
            QUANTITIES[1:], printed.split(), values, strict=True
        ):
            yield Figure("Table 4", f"{quantity}, {name}", text, ours).excused(
                0.015 * ours, SIMULATED
            )


def _rank_limits(fit: life.LifeFit, lives: Any) -> list[float]:
    """Wald limits from the curvature of the likelihood at the rank estimates, as the report's are.

    relia gives none, because that curvature describes another estimator.
    """
    weibull = fit.distribution == "weibull"
    law = stats.gumbel_l if weibull else stats.norm

    def quantities(params: Any) -> Any:
        mu, sigma = params
        log_mean = mu + (special.gammaln(1 + sigma) if weibull else sigma**2 / 2)
        return np.array(
            [log_mean, *law.ppf([0.1, 0.5], mu, sigma), (mu - np.log(300)) / sigma]
        )

    params = fit.params.to_numpy()
    covariance = np.linalg.inv(
        -approx_hess(params, lambda p: law.logpdf(np.log(lives), *p).sum())
    )
    jacobian = approx_fprime(params, quantities, centered=True)
    errors = np.sqrt(np.diag(jacobian @ covariance @ jacobian.T))
    table = quantities(params)[:, None] + special.ndtri(0.975) * np.outer(
        errors, [0, -1, 1]
    )
    return [*np.exp(table[:3]).ravel(), *law.sf(-table[3])]
