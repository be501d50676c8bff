"""The range of stress intensity, ΔK = F · ΔS · √(πa), and the geometry factors F."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from relia._errors import check_choice, check_positive
from relia._types import Floats

Geometry: TypeAlias = float | Callable[[Floats], Floats]


def geometry_factor(kind: str, width: float) -> Callable[[Floats], Floats]:
    """F as a function of the crack length a, to pass as ``geometry=``.

    `width` is in the units of a. F is infinite once the crack has cut the specimen in two.

    - ``"edge"``: one edge crack in a bent strip, as in Meneses Freire (2017), equation 3.8.
    - ``"centre"``: a crack of length 2a in the middle of a plate under tension.
    - ``"compact"``: a compact tension specimen. The crack and the width are measured from the line
      of the load, and the stress is the load divided by width × thickness. The formula is meant for
      cracks longer than a fifth of the width.

    >>> from relia import fatigue
    >>> print(fatigue.geometry_factor("edge", width=50)(0.001).round(3))
    1.122
    """
    check_choice("kind", kind, ("edge", "centre", "compact"))
    check_positive(width=width)
    return _Factor(kind, float(width))


@dataclass(frozen=True)
class _Factor:
    kind: str
    width: float

    def __call__(self, length: ArrayLike) -> Floats:
        cut = np.asarray(length) / (self.width / 2 if self.kind == "centre" else self.width)
        angle = np.pi * cut / 2
        with np.errstate(all="ignore"):
            if self.kind == "centre":
                factor = np.cos(angle) ** -0.5
            elif self.kind == "edge":
                bending = 0.923 + 0.199 * (1 - np.sin(angle)) ** 4
                factor = np.sqrt(np.sinc(cut / 2)) * bending / np.cos(angle) ** 1.5
            else:
                fitted = np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], cut)
                factor = (2 + cut) * fitted / np.sqrt(np.pi * cut * (1 - cut) ** 3)
        return np.where(cut < 1, factor, np.inf)[()]


@dataclass(frozen=True)
class Loading:
    stress_range: float
    geometry: Geometry

    def __post_init__(self) -> None:
        check_positive(stress_range=self.stress_range)
        if not callable(self.geometry) and not (
            isinstance(self.geometry, Real) and 0 < float(self.geometry) < np.inf
        ):
            raise ValueError(
                "geometry must be a positive number, or a function of the crack length such as "
                f"fatigue.geometry_factor('centre', width=100), not {self.geometry!r}."
            )

    @property
    def closed_form(self) -> bool:
        return not callable(self.geometry)

    def intensity(self, length: Floats) -> Floats:
        """Infinite where the geometry has no factor, which is to say that the part has broken."""
        with np.errstate(all="ignore"):
            factor = self.geometry
            if callable(factor):
                given = np.asarray(factor(length), dtype=float)
                return np.where(given > 0, given, np.inf) * self.stress_range * _root(length)
            return factor * self.stress_range * _root(length)


def _root(length: Floats) -> Floats:
    return np.sqrt(np.pi * length)
