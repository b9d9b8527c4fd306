"""What goes beyond the paper. Each folder imports only from those above it in this table.

| Folder | Subject |
|---|---|
| `nearest` | The search, ``structure=``, and the sweep over tolerances |
| `zeros` | The structure that the exact zeros of A give |
| `proof` | That nothing more degenerate lies within tol |
| `default` | The default method, from those three. It is a single file. |
| `conditioning` | Invariant subspaces, and condition numbers at any size and scale |
| `scaling` | ``balance=True`` |
| `diagnosis` | What to warn of in an answer, and which option would help |
| `functions` | Projectors, functions of a matrix, and their closed forms |
| `exact` | The Jordan form in exact arithmetic |
| `pencils` | The Kronecker form of A − λE, and of matrix polynomials |
| `multiplicities` | Whether the multiplicities that MultRoot finds can be trusted |
"""
