"""How long a search may go on."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic


@dataclass(frozen=True)
class Budget:
    deadline: float
    should_stop: Callable[[], bool]

    def remaining(self) -> float:
        return max(self.deadline - monotonic(), 0.0)

    def is_spent(self) -> bool:
        return monotonic() >= self.deadline or self.should_stop()
