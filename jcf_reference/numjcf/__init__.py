"""§7: NumJCF, the whole algorithm. It is ``method="paper"``.

| The paper, §7.1 | Here |
|---|---|
| The algorithm | `algorithm.numjcf` |
| Step 1, Francis QR | `decomposition.schur`, which calls `kernels.francis.schur` |
| Step 2, deflation | `deflation`, which calls `kernels.blocks.reorder` |
| Step 3, the Jordan structure | `stage_one`, which calls the folder `minimal` |
| Steps 4(a) and 4(b) | `stage_two`, which calls the folder `eigentriplets` |
| Step 4(b), the chains and X | `decomposition.basis.jordan_basis`, after `numjcf` returns |
| The control parameters | `controls` |
| §7.2, to run again after a failure | `attempts` |
"""
