"""The default method, which goes beyond the paper: propose structures, then certify them.

`method` runs the steps. Steps 1 and 2, the Schur form and its groups, are in `drivers`.

3. `window`: a small block for each group, which still measures distance in A.
4. `moments`: propose eigenvalues and multiplicities.
5. `stairs`: propose blocks.
6. `certify`: Gauss–Newton, by `descent`, with the linear problem in `step` or `large_step`.
   `propose` runs steps 4–6.
7. `search`: split a group that is in doubt, and look closer by `grow`, `neighbours`, `focus`.
8. `polish`: one nearest matrix for the fits that `choose` picks.

They share `fit` and `budget`, and `doubts` words the warnings. `guided` and `pinned` use the
same steps for a structure that is given.
"""
