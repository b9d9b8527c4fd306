"""How sensitive the eigenvalues and their invariant subspaces are.

`subspaces` separates the eigenvalues of a triangular form, by the recurrence in `decouple`.
`conditions` has the condition numbers (43) and (44). It takes (43) from the paper's SVD where it
can, and otherwise from `estimate`. `basis` says how good X is.
"""
