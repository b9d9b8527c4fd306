"""The other half of Definition 1: no matrix within a radius of A has a higher codimension.

The codimension of B is dim ker(Z ↦ B Z − Z B), less its number of distinct eigenvalues. Both add
up over parts of the spectrum that stay apart. The manual derives each inequality.

| File | Its job |
|---|---|
| `bound` | Runs the proof, and joins the parts that it cannot keep apart. Start here. |
| `part` | How far the block of one part may move, before its codimension can grow |
| `separation` | How far A may move while the parts stay apart, and what their blocks then do |
| `fragile` | Notices an answer that a weak link has misled, and mends it |
| `automatic` | ``tol="auto"``, which skips the tolerances that are proved |
| `defective` | The nearest defective matrix, with that bound below it |
"""
