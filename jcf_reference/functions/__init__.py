"""Beyond the paper: polynomials, projectors and functions of a matrix, from its staircase form."""
