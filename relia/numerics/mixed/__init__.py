"""Mixed-effects models with one level of grouping.

    y = f(φᵢ) + ε,    φᵢ = Aᵢ β + uᵢ,    uᵢ ~ N(0, σ² D) in the random entries,    ε ~ N(0, σ²).

f may be linear or not. Arrays have a leading axis over replicates, and then one over units or
readings, so that a thousand data sets are fitted by the same few array operations as one. Appendix
A of the book goes through the steps.
"""
