"""§3–5, Stage II: one eigenvalue with known blocks, from an estimate to its eigentriplet.

| The paper | Here |
|---|---|
| §3, the system and its Jacobian | `system` |
| §4, the backward error (40) and the nearest matrix (41) | `core.forms.staircase` |
| §4, condition numbers | `conditions` |
| §5.1, Algorithm InitialEigentriplet | `initial.initial_eigentriplet` |
| §5.2, Algorithm EigentripletRefine | `refine.eigentriplet_refine` |
| §5.3, from a staircase to Jordan chains | `core.kernels.chains.jordan_chains` |
| §5.4, EigTrip: the two algorithms in turn | `eigtrip.eigtrip` |

A *stair* is one block of columns of the staircase (13). The widths of the stairs are the Weyr
characteristic. The paper does not number the steps of these algorithms, so the numbers are ours.
"""
