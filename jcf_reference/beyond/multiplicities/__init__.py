"""Whether the multiplicities that MultRoot finds can be trusted.

`choice` compares the factorizations at several tolerances, by the distances that `margins`
estimates.
"""
