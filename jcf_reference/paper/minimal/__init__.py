"""§6, Stage I: the Jordan structure from minimal polynomials.

| The paper | Here |
|---|---|
| §6.2, Jordan blocks from the roots of the polynomials | `stage_one.find_structure` |
| §6.3, Algorithm MinimalPolynomials | `polynomials.minimal_polynomials` |
| §6.3, its rank test, which the paper also calls MinimalDegree | `krylov.proposed_degrees` |
| §6.3, its Gauss–Newton refinement | `krylov.refine_krylov` |

The paper does not number the steps of the algorithm, so the numbers are ours.
"""
