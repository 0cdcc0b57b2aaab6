"""Runs compilers and programs, and ends the benchmark if one fails."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

BENCHES = Path(__file__).resolve().parent
BACK_END = [os.environ.get("HCPP_CXX", "c++"), "-std=c++17"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def hybrid(hcpp: Path) -> list[str]:
    return [str(hcpp), "c++", "-std=c++17"]


def call(*command: object, limit: float | None = None) -> subprocess.CompletedProcess[str]:
    """Raises TimeoutExpired after `limit` seconds."""
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=limit)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed with status {done.returncode}:\n{done.stderr}")
    return done


def build(compiler: list[str], source: str, name: str, *flags: str) -> Path:
    call(*compiler, BENCHES / source, "-o", name, *flags)
    return Path(name).resolve()


def cost(*command: object) -> Cost:
    """The processor time of a command and its children, and the memory of the largest of them."""
    words = [str(word) for word in command]
    _, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, words[0], words), 0)
    if status:
        sys.exit(f"{' '.join(words)} failed")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
