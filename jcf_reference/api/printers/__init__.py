"""Numbers, tables and formulas, as text, HTML and LaTeX."""
