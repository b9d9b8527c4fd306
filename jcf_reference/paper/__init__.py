"""The algorithms of Zeng and Li, and nothing else. Read them beside the paper, in this order.

| The paper | Here |
|---|---|
| §2, characteristics and codimension | `core.characteristics`, which every method shares |
| §2.4, which bundles lie in the closure of which | `stratification` |
| §3–5, InitialEigentriplet, EigentripletRefine and EigTrip | `eigentriplets` |
| §6, MinimalPolynomials | `minimal` |
| MultRoot, from an earlier paper of Zeng's | `roots` |
| §7, NumJCF | `numjcf` |

All their refinements run the Gauss–Newton loop in `newton`. A comment that starts with
"Departure" marks code that the paper does not have. An *estimate* is an approximate eigenvalue
together with its Weyr characteristic.
"""
