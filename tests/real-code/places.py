"""Where the oracles find their own files, and where they keep what they fetch and remember."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent
CACHE = PROJECT / "target" / "real-code"
