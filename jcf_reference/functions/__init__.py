"""Beyond the paper: projectors and functions of a matrix, and its real Jordan form.

`spectral` separates the eigenvalues of a staircase form, and `formulas` computes from that.
`calculus` runs each formula again on a `perturbed` form, and warns if the two differ.
`zero` says which eigenvalue counts as 0, and `derivatives` calls the f of `funm`.

| For | Read |
|---|---|
| Roots and the logarithm | `branches`, then `principal` and `nonprimary` |
| Closed forms | `terms`, then `modes` for the coefficients and `response` for the values |
| Condition numbers | `conditions`, then `condition_estimate` and `simple_conditions` |
| Partial fractions | `residues` |
"""
