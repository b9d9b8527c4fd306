"""The default method, which goes beyond the paper: propose structures, then certify them.

`method` runs the steps. Steps 1 and 2, the Schur form and its groups, are in `decomposition`.

3. `window`: a *window* is the small block of a group, with a weight that measures distance in A.
4. `propose` eigenvalues, and find their stairs: one by one in `grow`, or at once in `nilpotent`.
5. `certify`: Gauss–Newton, by `descent`, with the linear problem in `step` or `large_step`.
   `search` repeats steps 4 and 5, on the `parts` of a group too, until `doubts` finds none.
6. `polish`: refine the candidates that `choose` picks together, into one nearest matrix.

Three short cuts need no search: a `normal` matrix, the `recipe` for a small one, and the
`group_recipe` for a few plain groups.

A `fit` is a candidate structure in a window, with its distance from A. Its *frame* is the unitary
basis that shows its stairs. The *radius*, kept in the `budget`, is ε = tol · ‖A‖_F. A *limit* is
the share of it that one part of the search may use. A *stride* is a step with its corrections.
`pinned` holds some eigenvalues at given values.
"""
