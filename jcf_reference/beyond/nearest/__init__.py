"""The search: propose structures, and accept one only with a nearby matrix that has it.

Start at `route.search_form`, which has the six steps.

| Step | Files |
|---|---|
| 1, 2. A Schur form, and its clusters | `core.forms`. A `normal` matrix needs no more. |
| 3. A window onto each cluster | `window` |
| 4. Eigenvalues and stairs for a `candidate` | `propose`: `grow`, `nilpotent`, `gather`, `parts` |
| 5. Its distance from A, and a `verdict` | `refine`. `search` repeats steps 4 and 5. |
| 6. One matrix for all clusters | `joint` takes from each `shortlist`, and runs `polish`. |

Steps 5 and 6 run the one `damped` Gauss–Newton iteration. Its linear problem is in `step`, or for
large multiplicities in `large_step`. `limits` has the tolerance, and
`null_vectors` serves the deflations.

A *window* is the small block that holds a cluster, with a weight that measures distance in A.
A *candidate* is a staircase in a window, with its distance from A. A *link* is a singular value
of the block that joins one stair to the next: the 1 of a Jordan block, in a unitary basis.

`prescribed` and `sweep` use these steps for ``structure=`` and for `tolerance_sweep`.
"""
