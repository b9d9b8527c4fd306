"""§6, Stage I: the Jordan structure from minimal polynomials.

`krylov` splits off the block that carries one polynomial, `polynomials` repeats that, and
`stage_one` reads the Jordan blocks from their roots. `coefficients` returns them to the user.
"""
