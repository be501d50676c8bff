"""Methods that know nothing about materials. Only those named here are public."""

from relia.numerics._factorial import FactorialEffects, factorial_effects
from relia.numerics._multivariate import box_m_test, james_test, mardia_test

__all__ = ["FactorialEffects", "box_m_test", "factorial_effects", "james_test", "mardia_test"]
