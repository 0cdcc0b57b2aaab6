"""Remembers results on disk, so that a folder that is kept spares making them again."""

import fcntl
import hashlib
from collections.abc import Callable
from pathlib import Path


def digest(*inputs: object) -> str:
    """A path stands for its file's contents."""
    parts = [hashlib.sha256(it.read_bytes()).hexdigest() if isinstance(it, Path) else it for it in inputs]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def remembered(product: Path, key: str, make: Callable[[], str]) -> str:
    """What `make` returned when it made `product`. It runs again for a new key or a lost product."""
    with open(f"{product}.memo", "a+") as memo:
        fcntl.flock(memo, fcntl.LOCK_EX)
        memo.seek(0)
        old_key, _, result = memo.read().partition("\n")
        if old_key != key or not product.exists():
            memo.truncate(0)
            result = make()
            memo.write(f"{key}\n{result}")
        return result
