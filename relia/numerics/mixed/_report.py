"""What a reader is told of a fit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from relia._errors import check_fraction
from relia._result import interval_table
from relia.numerics.mixed._fit import MixedFit


class WithLikelihood:
    _mixed: MixedFit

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


def fit_notes(fit: MixedFit, mention_singular: bool = True) -> tuple[str, ...]:
    found = {
        "The readings have no noise, so the likelihood has no finite maximum and is not to be "
        "compared": fit.noise_free,
        "A variance between units is zero, or a correlation is ±1. Fewer random parameters "
        "would fit as well": mention_singular and fit.singular,
    }
    return tuple(note for note, applies in found.items() if applies)


def parameter_table(fit: MixedFit, names: Sequence[str], level: float) -> pd.DataFrame:
    """With Wald limits, found on the scale of ln sd and of Fisher's z."""
    check_fraction("level", level)
    sides = special.ndtri((1 + level) / 2) * np.array([0, -1, 1])
    errors = np.sqrt(np.diag(fit.beta_covariance))
    rows = {
        name: (*(estimate + sides * error), error)
        for name, estimate, error in zip(names, fit.estimates.beta[0], errors, strict=True)
    }
    varying, (sds, correlations, sigma) = [names[j] for j in fit.problem.random], fit.spreads()
    spreads = dict(zip((f"sd({name})" for name in varying), sds, strict=True))
    pairs = zip(*np.tril_indices(len(varying), -1), strict=True)
    with np.errstate(all="ignore"):
        for name, (sd, error) in spreads.items():
            rows[name] = sd, *(sd * np.exp(sides[1:] * error / sd)), error
        for (a, b), (r, error) in zip(pairs, correlations, strict=True):
            limits = np.tanh(np.arctanh(r) + sides[1:] * error / (1 - r**2))
            rows[f"corr({varying[b]}, {varying[a]})"] = r, *limits, error
    rows["sigma"] = sigma[0], *(sigma[0] * np.exp(sides[1:] * sigma[1] / sigma[0])), sigma[1]
    values = np.array(list(rows.values()))
    table = interval_table(values[:, :3], pd.Index(list(rows)))
    table.insert(1, "std_error", values[:, 3])
    return table
