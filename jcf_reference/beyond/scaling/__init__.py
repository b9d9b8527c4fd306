"""``balance=True``: zeros are exact, and small entries as good as large ones.

`method` runs the steps. `similarity` evens out each diagonal block of the block triangular form,
`blocks` solves each at its own scale, and `stiff` treats the slow rates that no scaling brings
out. `merge` finds the eigenvalues that blocks share. For each, `shared` isolates its couplings,
and `links` joins them into chains, with `noise` to tell a coupling from a cancellation.

`eigenvectors` gives X its small entries.
"""
