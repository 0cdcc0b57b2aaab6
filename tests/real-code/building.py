"""Compiles, links and runs a program, in the same way with hcpp as with the back end alone."""

import functools
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cache import cached_folder
from model import Framework, Program
from places import HERE
from processes import Finished, execute, succeed

# A command to put before each program, for a cross compiler.
EMULATOR = os.environ.get("TEST_EMULATOR", "").split()


@dataclass(frozen=True)
class Compiler:
    command: str
    settings: Mapping[str, str] = field(default_factory=dict)

    def run(self, arguments: Sequence[str | Path], folder: Path) -> str:
        """Returns the diagnostics."""
        return succeed([self.command, *arguments], folder, self.settings).stderr


@functools.cache
def version_of(back_end: str) -> str:
    return back_end + succeed([back_end, "--version"], HERE).stdout


def flags_of(program: Program) -> list[str]:
    flags = [f"-std=c++{program.standard}", program.optimization, "-pthread", *program.library.flags]
    if framework := program.library.framework:
        flags += [f"-isystem{framework.origin.folder() / part}" for part in framework.include_folders]
    return flags


def inputs_of(unit: Sequence[str]) -> list[str]:
    return [*(word for file in unit[:-1] for word in ("-include", file)), unit[-1]]


def commands_of(
    program: Program, sources: Path, extra_flags: Sequence[str] = ()
) -> list[tuple[Path, list[str]]]:
    """The folder and the arguments of each unit."""
    return [(sources, [*flags_of(program), *extra_flags, "-c", *inputs_of(unit)]) for unit in program.units]


def compile_units(
    compiler: Compiler, program: Program, sources: Path, work: Path, extra_flags: Sequence[str] = ()
) -> tuple[list[Path], str]:
    """Returns the objects and the diagnostics. Paths stay relative, so `__FILE__` is alike in any copy."""
    flags = [*flags_of(program), "-Wall", "-Wextra", *extra_flags]
    objects = [work / f"unit{index}.o" for index in range(len(program.units))]
    diagnostics = [
        compiler.run([*flags, "-c", *inputs_of(unit), "-o", output], sources)
        for unit, output in zip(program.units, objects, strict=True)
    ]
    return objects, "".join(diagnostics)


def link(compiler: Compiler, program: Program, objects: Sequence[Path], work: Path) -> str:
    framework = program.library.framework
    foreign = framework_objects(framework, program.back_end) if framework else []
    return compiler.run(["-pthread", *objects, *foreign, "-o", "program"], work)


def run_linked(program: Program, work: Path, settings: Mapping[str, str] | None = None) -> Finished:
    finished = execute([*EMULATOR, "./program", *program.library.arguments], work, settings, program.stdin)
    if pattern := program.library.unstable_output:
        stdout, stderr = (re.sub(pattern, "...", text) for text in (finished.stdout, finished.stderr))
        return Finished(finished.status, stdout, stderr)
    return finished


def framework_objects(framework: Framework, back_end: str) -> list[Path]:
    def build(folder: Path) -> None:
        root = framework.origin.folder()
        includes = [f"-I{root / part}" for part in framework.include_folders]
        sources = [root / source for source in framework.sources]
        Compiler(back_end).run(["-std=c++17", "-w", *includes, "-c", *sources], folder)

    return sorted(cached_folder("frameworks/objects", (framework, version_of(back_end)), build).glob("*.o"))
