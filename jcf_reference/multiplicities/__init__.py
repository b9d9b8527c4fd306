"""Beyond MultRoot: whether the multiplicities that it finds can be trusted.

`doubts` compares the factorizations at several tolerances, by the distances that `margins`
estimates. A *fit* is one such factorization. `scaling` first brings the roots near 1.
"""
