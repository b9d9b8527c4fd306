"""§3–5, Stage II: one eigenvalue with known blocks, from an estimate to its eigentriplet.

In the paper's order: `system` (§3), `conditions` (§4), `initial` (§5.1) and `refine` (§5.2).
`eigtrip` runs the last two. The Jordan chains of §5.3 are in `kernels.chains`.

Beyond the paper: `damped` and `condition_estimate`.
"""
