"""Starting values: one curve through all the readings, and then a curve for each unit."""

from collections.abc import Callable

import numpy as np

from relia._types import Floats
from relia.numerics._newton import NotConverged
from relia.numerics.mixed._alternate import State
from relia.numerics.mixed._problem import Problem, nudged


def pooled_fit(problem: Problem, guesses: Floats) -> Floats:
    """The β that fits best with no random effects. `guesses` has a start in each row."""

    def equations(beta: Floats) -> tuple[Floats, Floats, Floats]:
        gram, moment, squares = problem.normal_equations(problem.phi(beta))
        design = problem.design
        return (
            (design.mT @ gram @ design).sum(axis=1),
            np.einsum("ikp,rik->rp", design, moment),
            squares.sum(axis=1),
        )

    beta, squares, _ = _least_squares(equations, guesses, steps=100, tolerance=1e-4)
    if np.isinf(squares).all():
        raise NotConverged("the curve has no value at the starting values")
    return beta[squares.argmin()]


def unit_fits(
    problem: Problem, phi: Floats, free: Floats, steps: int, tolerance: float
) -> tuple[Floats, Floats, Floats]:
    """Each unit's own φ, moving only the entries `free`; its squares; and whether it converged."""

    def with_free(values: Floats) -> Floats:
        full = phi.copy()
        full[..., free] = values
        return full

    def equations(values: Floats) -> tuple[Floats, Floats, Floats]:
        gram, moment, squares = problem.normal_equations(with_free(values))
        return gram[..., free[:, None], free], moment[..., free], squares

    floor = float(problem.least_variance.min())
    values, squares, converged = _least_squares(equations, phi[..., free], steps, tolerance, floor)
    return with_free(values), squares, converged


def starts(problem: Problem, guesses: Floats) -> State:
    """Two rival starts, as replicates: from the units' own fits, and from the pooled curve."""
    beta = pooled_fit(problem, guesses)[None]
    pooled, random = problem.phi(beta), problem.random
    own, squares, _ = unit_fits(problem, pooled, random, steps=10, tolerance=1e-2)
    deviations = (own - pooled)[..., random]
    # A unit that says little about its parameters can run far off, and must not set their spread.
    wild = (np.abs(deviations) > 8 * np.median(np.abs(deviations), axis=1)).any(axis=-1)
    deviations[wild] = 0

    spare = max(problem.readings[0] - deviations.size, problem.readings[0] / 10)
    variance = squares.sum() / spare + problem.least_variance[0]
    gram = problem.normal_equations(pooled)[0][..., random[:, None], random]
    error = np.linalg.inv(nudged(gram.mean(axis=1)))
    spread = deviations.mT @ deviations / deviations.shape[1] / variance
    roots = np.linalg.cholesky(nudged(np.concatenate([spread + 0.1 * error, 10 * error]), 1e-9))
    return State(np.tile(beta, (2, 1)), np.concatenate([deviations, 0 * deviations]), roots)


def _least_squares(
    equations: Callable[[Floats], tuple[Floats, Floats, Floats]],
    start: Floats,
    steps: int,
    tolerance: float,
    floor: float = 0.0,
) -> tuple[Floats, Floats, Floats]:
    """Levenberg–Marquardt on many separate problems at once, each with its own damping."""
    point, now = start, equations(start)
    damping = np.full(now[2].shape, 1e-4)
    for _ in range(steps):
        gram, moment, squares = now
        full_step = np.linalg.solve(nudged(gram), moment[..., None])[..., 0]
        converged = (full_step * moment).sum(axis=-1) <= tolerance * squares + floor
        if (converged | (damping > 1e8)).all():
            break
        step = np.linalg.solve(nudged(gram, damping[..., None]), moment[..., None])[..., 0]
        trial = equations(point + step)
        better = trial[2] < squares
        point = np.where(better[..., None], point + step, point)
        for stored, new in zip(now, trial, strict=True):
            stored[better] = new[better]
        damping = (damping * np.where(better, 0.1, 10)).clip(1e-12, 1e9)
    return point, now[2], converged & np.isfinite(now[2])
