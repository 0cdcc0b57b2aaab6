"""The hcpp under test, and a look at the C++ that it generates."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from building import Compiler
from model import Program
from places import HERE

MARKER_OR_BARRIER = re.compile(rb'^# \d+ "([^"\n]*)"|::hcpp::rt::wrote\(', re.MULTILINE)


@dataclass(frozen=True)
class Subject:
    command: str
    # A sed script that damages the generated C++, by which the oracles test themselves.
    sabotage: str = ""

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
