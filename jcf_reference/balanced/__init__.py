"""Beyond the paper, ``balance=True``: zeros are exact, and small entries as good as large ones.

`method` runs the steps. `scaling` evens out each diagonal block of the block triangular form,
`blocks` solves each at its own scale, and `merge` finds the eigenvalues that they share. Then
`decouple` isolates the couplings of each such eigenvalue, and `links` joins its chains, with
`noise` to tell a coupling from a cancellation. `stiff` notices what no scaling can resolve.

The result is a `solution`, with a `basis` and a `calculus` of its own. Two files serve the
default call: `advice` says when balancing would change the answer, and `levels` what prints as 0.
"""
