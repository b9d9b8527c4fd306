"""From the user's matrix to its Jordan basis: the records that every method fills in.

- `problem`: the matrix, scaled by a power of two so that nothing overflows.
- `schur`: its Schur form, step 1 of §7.1.
- `clusters`: a *cluster* is a set of computed eigenvalues that an error of size tol could merge.
- `staircase`: the staircase decomposition (14), and its backward error (40).
- `solution`: the answer of every method, with a decomposition for each diagonal `block`.
- `basis`, with `long_chains`: the X of A X = X J, by §5.3. `real` has the real Jordan form.
"""
