"""What the oracles are told about a library and its programs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol


class Origin(Protocol):
    def folder(self) -> Path:
        """The folder to which all the paths of a library are relative."""


@dataclass(frozen=True)
class Framework:
    """A test framework that another library's tests need. It stays foreign: the back end alone builds it."""

    origin: Origin
    include_folders: tuple[str, ...]
    sources: tuple[str, ...]


@dataclass(frozen=True)
class Library:
    name: str
    origin: Origin
    # Where the library proper is, as opposed to its tests. Barriers there prove that it was tracked.
    own_code: tuple[str, ...]
    flags: tuple[str, ...]
    framework: Framework | None = None
    arguments: tuple[str, ...] = ()
    # A pattern for what differs between two runs of one executable.
    unstable_output: str | None = None


@dataclass(frozen=True)
class Program:
    library: Library
    name: str
    standard: int
    # The files of each translation unit. Joining files saves reading the same headers again.
    units: tuple[tuple[str, ...], ...]
    back_end: str = "g++"
    optimization: str = "-O0"
    stdin: str = ""
    status: int = 0
    oracles: tuple[str, ...] = ("differential", "watch")
    # The oracles that --quick runs on it.
    quick: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.library.name} {self.name} c++{self.standard} {self.back_end} {self.optimization}"
