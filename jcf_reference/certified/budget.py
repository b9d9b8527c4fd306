"""The bound on the search."""

from dataclasses import dataclass


@dataclass
class Budget:
    left: float = 1e18
    used: int = 0

    def spend(self, g: int) -> bool:
        self.used += 1
        return self.used < 3000
