"""§7: the whole algorithm, from a matrix to its staircase or Jordan decomposition."""
