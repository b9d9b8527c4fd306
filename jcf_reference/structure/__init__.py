"""§2: the Jordan structure of a matrix, and the bundles of matrices that share one."""
