"""The public functions. They are the methods of `backend.Backend`, which has their docstrings.

A call for a Jordan or staircase form checks its `arguments`, lets `solve` choose the method, and
lets `build` turn the solution into one of the `results`, which show themselves by `printers`.
`exactness` runs the modular check. The other files serve one public function each.
"""
