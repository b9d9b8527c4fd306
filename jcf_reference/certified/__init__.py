"""The default method, which goes beyond the paper: propose structures, then certify them.

`method` runs the steps. Steps 1 and 2, the Schur form and its groups, are in `drivers`.

3. `window`: a small block for each group, which still measures distance in A.
4. `propose` eigenvalues, and find their stairs: one by one in `grow`, or at once in `nilpotent`.
5. `certify`: Gauss–Newton, by `descent`, with the linear problem in `step` or `large_step`.
   `search` repeats steps 4 and 5, on the `parts` of a group too, until `doubts` finds none.
6. `polish`: one nearest matrix for the fits that `choose` picks.

They share `fit` and `budget`. `guided` and `pinned` use them for a structure that is given.
"""
