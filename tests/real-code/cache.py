"""Folders under target/ that are made once, and appear only when complete."""

import fcntl
import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path

from places import CACHE


def cached_folder(name: str, depends_on: object, fill: Callable[[Path], None]) -> Path:
    digest = hashlib.sha256(repr(depends_on).encode()).hexdigest()[:12]
    folder = CACHE / f"{name}-{digest}"
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            unfinished = Path(f"{folder}.unfinished")
            shutil.rmtree(unfinished, ignore_errors=True)
            unfinished.mkdir()
            fill(unfinished)
            unfinished.rename(folder)
    return folder
