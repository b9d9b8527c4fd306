"""Let a caller watch an algorithm. Each step calls `note`, which does nothing unless one does."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import SimpleNamespace
from typing import Any

_notes: ContextVar[list[SimpleNamespace] | None] = ContextVar("notes", default=None)


def note(step: str, **values: Any) -> None:
    """Say what a step has found."""
    if (notes := _notes.get()) is not None:
        notes.append(SimpleNamespace(step=step, **values))


@contextmanager
def watching() -> Iterator[list[SimpleNamespace]]:
    """The notes that this thread makes meanwhile, in their order."""
    token = _notes.set(notes := list[SimpleNamespace]())
    try:
        yield notes
    finally:
        _notes.reset(token)
