"""The Kronecker structure of a pencil A − λE: a staircase, judged by its refined distance.

Start at `route.reduce`.

| File | Does |
|---|---|
| `staircase` | Holds the stairs, the unitary bases, and the entries that should vanish |
| `ranks` | Finds the stairs at infinity, which give the minimal indices too |
| `finite` | Hands the rest to the search for matrices, and takes its stairs |
| `refine`, `step` | Gauss–Newton on all the stairs together, and its linear problem |
| `scaling` | The units of A and E, and ``balance=True`` |
| `bases` | The triangular form, and the Weierstrass basis |
| `polynomials` | The linearization of a matrix polynomial, and the way back |

A *pair* is an array 2 × m × n that holds A and E. The *rest* is the part of the pencil that the
stairs so far have not taken.
"""
