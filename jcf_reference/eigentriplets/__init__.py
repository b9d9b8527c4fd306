"""§3–5: one eigenvalue with known blocks, from an estimate to its Jordan chains (Stage II)."""
