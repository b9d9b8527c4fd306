"""Projectors and functions of a matrix.

`formulas` computes them from the invariant subspaces of a solution. `calculus` runs each formula
again on a `perturbed` form, and warns if the two differ. `zero` says which eigenvalue counts as 0,
and `derivatives` calls the f of `funm`.

| For | Read |
|---|---|
| Roots and the logarithm | `branches`, then `principal` |
| Closed forms | `terms`, then `modes` for the coefficients and `response` for the values |
"""
