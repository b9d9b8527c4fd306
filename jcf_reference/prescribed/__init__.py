"""Beyond the paper, ``structure=``: the nearest matrix with multiple eigenvalues that are given.

`method` takes the nearer result of two routes. `by_eigtrip` is the paper's Stage II, with
`damped` steps for a bundle that is far away. `guided` uses the steps of the default method.
"""
