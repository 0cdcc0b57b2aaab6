"""The hcpp under test, and a look at the C++ that it generates."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from building import Compiler
from model import Program
from places import HERE

WATCH_SET = "program.watches"
MARKER_OR_BARRIER = re.compile(rb'^# \d+ "([^"\n]*)"|::hcpp::rt::wrote\(', re.MULTILINE)


@dataclass(frozen=True)
class Subject:
    command: str
    # A sed script that damages the generated C++, by which the oracles test themselves.
    sabotage: str = ""
    with_watch_set: bool = False

    def compiler(self, program: Program) -> Compiler:
        return Compiler(self.command, {"HCPP_CXX": program.back_end})

    def observed_compiler(self, program: Program, work: Path) -> Compiler:
        """Also leaves the generated C++ in `work`."""
        settings = {
            "HCPP_CXX": program.back_end,
            "HCPP_LAUNCHER": str(HERE / "intercept-generated"),
            "GENERATED_COPY": str(work / "generated.ii"),
        }
        return Compiler(self.command, settings | ({"SABOTAGE": self.sabotage} if self.sabotage else {}))

    def watch_set_flags(
        self, program: Program, commands: Sequence[tuple[Path, Sequence[str]]], work: Path
    ) -> list[str]:
        """Makes the watch set of `commands`, which are pairs of a folder and the arguments for one file."""
        if not self.with_watch_set:
            return []
        entries = [
            {"directory": str(folder), "file": arguments[-1], "arguments": [program.back_end, *arguments]}
            for folder, arguments in commands
        ]
        (work / "compile_commands.json").write_text(json.dumps(entries))
        hcpp = Compiler(os.path.realpath(self.command))
        hcpp.run(["watches", "-j1", "-p", work, "-o", work / WATCH_SET], work)
        return [f"--hcpp-watches={work / WATCH_SET}"]


def describe_watch_set(work: Path) -> str:
    if not (work / WATCH_SET).exists():
        return ""
    keys = (work / WATCH_SET).read_text().splitlines()[1:-1]
    return f", {len(keys)} keys"


def barriers_in_library(program: Program, work: Path) -> int:
    """Counts the scalar stores with a barrier that line markers place in the library proper."""
    generated = work / "generated.ii"
    count, in_library = 0, False
    for match in MARKER_OR_BARRIER.finditer(generated.read_bytes() if generated.exists() else b""):
        if match[1] is None:
            count += in_library
        else:
            in_library = os.path.normpath(match[1].decode()).startswith(program.library.own_code)
    return count
