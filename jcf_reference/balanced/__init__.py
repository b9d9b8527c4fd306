"""Beyond the paper, ``balance=True``: zeros are exact, and small entries as good as large ones.

`method` runs the steps. `scaling` evens out each diagonal block of the block triangular form,
`blocks` solves each at its own scale, and `stiff` treats the slow rates that no scaling brings
out. `merge` finds the eigenvalues that blocks share, `decouple` isolates the couplings of each,
and `links` joins its chains, with `noise` to tell a coupling from a cancellation.

The result is a `solution`, with a `basis` and `functions` of its own. Two files serve the default
call: `advice` says when balancing would change the answer, and `levels` what prints as 0.
"""
