"""What the paper's method and the default one share, from the matrix to its Jordan basis.

- `problem`: the matrix, scaled by a power of two so that nothing overflows.
- `schur`: its Schur form, step 1 of §7.1.
- `groups`: a *group* is a set of computed eigenvalues that an error of size tol could merge.
- `staircase`: the staircase decomposition (14), in which both methods end.
- `solution`: the same with its eigenvalues sorted.
- `basis`, with `long_chains`: the X of A X = X J, by §5.3.
"""
