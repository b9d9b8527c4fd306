"""Short cuts, which exist only for speed. Each gives the answer of `jcf_reference`, or declines.

| File | For |
|---|---|
| `small` | A small matrix whose clusters are plainly one or two eigenvalues each |
| `clusters` | A matrix of any order with a few clusters, each of them one eigenvalue |
| `simple_conditions` | The staircase condition numbers of many simple eigenvalues |
"""
