"""Python's collector of cycles walks every live object, which takes a third of the time on a large proof."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Run the block with the collector slowed down, unless the program has slowed or stopped it itself."""
    before = gc.get_threshold()
    if is_slowed := 0 < before[0] < _ALLOCATIONS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS, *before[1:])
    try:
        yield
    finally:
        if is_slowed:
            gc.set_threshold(*before)
