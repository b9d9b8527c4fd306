"""§6: the Jordan structure from minimal polynomials (Stage I)."""
