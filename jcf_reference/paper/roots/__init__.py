"""MultRoot: the multiple roots of an inexact polynomial.

After Zeng, *Computing multiple roots of inexact polynomials*, preprint of 2003, whose
equations we cite with an M before the number. Coefficients run from the highest degree down.

`multroot` calls `gcdroot` for the multiplicities, and then `pejroot` for the roots.
"""
