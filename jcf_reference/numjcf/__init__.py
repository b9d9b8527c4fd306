"""§7: NumJCF, the whole algorithm. It is ``method="paper"``.

| The paper, §7.1 | Here |
|---|---|
| The algorithm | `algorithm.numjcf` |
| Step 1, Francis QR | `decomposition.schur`, which calls `kernels.francis.schur` |
| Step 2, deflation | `deflation` |
| Step 3, the Jordan structure | `stage_one`, which calls the folder `minimal` |
| Steps 4(a) and 4(b) | `stage_two`, which calls the folder `eigentriplets` |
| The control parameters | `controls` |
| §7.2, to run again after a failure | `attempts` |

An *estimate* is an approximate eigenvalue together with its Weyr characteristic. A comment that
starts with "Departure" marks code that the paper does not have.
"""
