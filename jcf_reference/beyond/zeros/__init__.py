"""Step 0 of the default method: the structure that A itself has, by its zeros and equal entries.

A is within tol of itself, so the answer is never less degenerate than this. Start at `own`.

| File | Its job |
|---|---|
| `blocks` | Permutes A to block triangular form, and solves each diagonal block on its own |
| `anchors` | Finds the eigenvalues that several blocks share, for `nearest.gather` to join |
| `deflate` | Finds the stairs of an *exact* eigenvalue: one that a block of order 1 gives |
| `null_spaces` | Finds the null vectors for each of those stairs, and keeps the zeros |
| `settled` | Tells whether a search of the whole matrix could find more |
"""
