"""§7: the whole algorithm, from a matrix to its staircase or Jordan decomposition.

NumJCF of §7.1 is in `paper`, with its `controls`. Steps 1 and 2 are in `schur` and `deflation`,
step 3 in the folder `minimal`, and step 4 in `stage_two`, `decomposition` and `basis`.

Around it, `solve` chooses the method, `problem` scales the matrix, and `solution` sorts the
eigenvalues. Beyond the paper: `groups` and `prescribed`.
"""
