"""§7: NumJCF, the whole algorithm. It is ``method="paper"``.

| The paper, §7.1 | Here |
|---|---|
| The algorithm | `algorithm.numjcf` |
| Step 1, Francis QR | `core.forms.schur`, which calls `core.kernels.francis.schur` |
| Step 2, deflation | `deflation`, which calls `core.kernels.blocks.reorder` |
| Step 3, the Jordan structure | `stage_one`, which calls the folder `minimal` |
| Steps 4(a) and 4(b) | `stage_two`, which calls the folder `eigentriplets` |
| The control parameters | `controls` |
| §7.2, to run again after a failure | `attempts` |
| Stage II alone, for blocks that the user gives | `given` |
"""
