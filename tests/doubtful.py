"""Matrices whose answers draw diagnostics: by the first kind, each with its options."""

import numpy as np
from structured import DECAY, birth_death
from theory import rotated

RING = rotated(7 * np.eye(4) + np.eye(4, k=1) + 1e-6 * np.eye(4, k=-3), np.random.default_rng(0))
DIAMOND = np.array([[0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1.5e-8 - 1], [0, 0, 0, 0]])
DOUBTFUL = {
    "ambiguous_blocks": (RING, {"tol": 6.4e-8}),
    "balance_changes_blocks": (DECAY, {}),
    "balance_changes_eigenvalues": (birth_death([1e-10, 1e-8], [1, 0])[:2, :2], {}),
    "exact_blocks_differ": (np.array([[1e8, 1 - 1e8], [1e8, 1 - 1e8]]), {}),
    "merged_slow_rates": (birth_death([1, 5e-14, 1], [1, 5e-14, 1]), {"balance": True}),
    "uncertain_chains": (DIAMOND, {"tol": 1e-8, "balance": True}),
    "weak_link": (np.diag([1, 1e-9, 1], 1), {"method": "paper"}),
}
