"""Keeps Python's cycle collector from walking a large model again and again."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_YOUNG_OBJECTS = 200_000


@contextmanager
def paused() -> Iterator[None]:
    """For set-up, which makes many objects and no garbage."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            # This ages all that set-up made, without a pass over it.
            gc.freeze()
            gc.unfreeze()
            gc.enable()


@contextmanager
def relaxed() -> Iterator[None]:
    """For a run or a derivation, whose many objects die without help. Cycles that scripts make are still collected."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], _YOUNG_OBJECTS) if thresholds[0] else 0)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
