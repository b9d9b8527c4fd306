"""Projectors and functions of a matrix.

`formulas` computes them from the invariant subspaces of a solution. `calculus` runs each formula
again on a `perturbed` form, and warns if the two differ. `zero` says which eigenvalue counts as 0,
`errors` which are 0 or ±1 in a formula, and `derivatives` calls the f of `funm`.

| For | Read |
|---|---|
| Roots and the logarithm | `branches`, then `principal`, and `cut` for negative eigenvalues |
| The limit at infinity | `limits` |
| One projector alone | `projector` |
| Closed forms | `terms`, then `modes` for the coefficients and `response` for the values |
"""
