"""§2: the Jordan structure of a matrix, and the bundles of matrices that share one.

| The paper | Here |
|---|---|
| Segre and Weyr characteristics | `characteristics.conjugate_partition` |
| The staircase form, (13) and (14) | `characteristics.staircase_part` |
| The codimension of a bundle, (15) | `characteristics.codimension` |
| Which bundles lie in the closure of which | `stratification` |
"""
