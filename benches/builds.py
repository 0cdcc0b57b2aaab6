"""Builds a program of plain/ in one mode, and takes the figures that need no race."""

import functools
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from subprocess import TimeoutExpired
from typing import NamedTuple

from commands import BACK_END, BENCHES, call, cost, hybrid
from figures import Figure, Figures, parse
from memo import digest, remembered
from programs import PLAIN, PROGRAMS

ALONE, NO_SET_UP, WATCH_SET = "alone", "no-set-up", "watch-set"
COUNTED_ROUNDS = 10


class Object(NamedTuple):
    file: Path
    seconds: float


@functools.cache
def back_end_version() -> str:
    return call(*BACK_END, "--version").stdout


@dataclass(frozen=True)
class Mode:
    name: str
    hcpp: Path
    root: Path

    @functools.cached_property
    def folder(self) -> Path:
        """One for each compiler, so that several versions of hcpp can share the root."""
        version = digest(back_end_version(), None if self.name == ALONE else self.hcpp)
        folder = self.root / f"{self.name}-{version}"
        (folder / "parts").mkdir(parents=True, exist_ok=True)
        return folder


class Build:
    def __init__(self, name: str, mode: Mode, level: str = "-O2") -> None:
        self.name, self.program, self.mode, self.level = name, PROGRAMS[name], mode, level
        self.parts = mode.folder / "parts"
        self.headers = [BENCHES / "harness.h", *sorted(PLAIN.glob("*.h"))]

    @functools.cached_property
    def sources(self) -> list[Path]:
        """The measured code: the program's own, and its library's."""
        library = self.program.library
        if not library or not library.sources:
            return [PLAIN / self.program.source]
        unity, text = self.parts / f"{library.package}.cpp", library.unity_text()
        remembered(unity, digest(text), lambda: str(unity.write_text(text)))
        return [PLAIN / self.program.source, unity]

    @functools.cached_property
    def compiler(self) -> list[str]:
        if self.mode.name == ALONE:
            return [*BACK_END, self.level]
        watches = [f"--hcpp-watches={self.watch_set()}"] if self.mode.name == WATCH_SET else []
        return [*hybrid(self.mode.hcpp), self.level, *watches]

    def watch_set(self) -> Path:
        sources = [*self.sources, *self.program.unmeasured_sources()]
        flags = ["-std=c++17", self.level, *self.program.flags()]
        key = digest(flags, *sources, *self.headers)
        file = self.parts / f"{self.name}{self.level}-{key}.watches"
        remembered(file, key, lambda: call(self.mode.hcpp, "watches", *flags, *sources, "-o", file).stdout)
        return file

    def compile(self, source: Path, flags: list[str]) -> Object:
        command = [*self.compiler, *flags]
        key = digest(command[1:], source, *self.headers)
        file = self.parts / f"{source.stem}{self.level}-{key}.o"
        seconds = remembered(file, key, lambda: str(cost(*command, "-c", source, "-o", file).seconds))
        return Object(file, float(seconds))

    @functools.cached_property
    def unmeasured_objects(self) -> list[Object]:
        return [self.compile(source, []) for source in self.program.unmeasured_sources()]

    @functools.cached_property
    def objects(self) -> list[Object]:
        return [self.compile(source, self.program.flags()) for source in self.sources]

    @functools.cached_property
    def executable(self) -> Path:
        files = [it.file for it in (*self.unmeasured_objects, *self.objects)]
        file = self.mode.folder / self.name
        remembered(file, digest(*files), lambda: call(*self.compiler, *files, "-o", file).stdout)
        print(f"measuring {file}", file=sys.stderr)
        return file

    def compile_seconds(self) -> float:
        return sum(it.seconds for it in self.objects)

    def text_bytes(self) -> int:
        """The `text` of size(1), which includes constants and the tables for exceptions."""
        lines = call("size", *(it.file for it in self.objects)).stdout.splitlines()[1:]
        return sum(int(line.split()[0]) for line in lines)

    def instructions(self, watched: str, limit: float) -> Figures:
        """Leaves a profile for callgrind_annotate beside the executable. Empty past the limit."""
        profile = Path(f"{self.executable}.{watched}.callgrind")
        valgrind = ["valgrind", "--tool=callgrind", "--instr-atstart=no", f"--callgrind-out-file={profile}"]
        command = [*valgrind, self.executable, watched, COUNTED_ROUNDS]
        key = digest(self.executable, COUNTED_ROUNDS)
        try:
            output = remembered(profile, key, lambda: call(*command, limit=limit).stdout)
        except TimeoutExpired:
            return {}
        count = re.findall(r"^totals: (\d+)", profile.read_text(), re.M)[0]
        return {"work": Figure(int(count), parse(output)["work"].checksum)}

    def vectorized_lines(self) -> set[str]:
        flag = "-Rpass=loop-vectorize" if "clang" in back_end_version() else "-fopt-info-vec-optimized"
        source = self.sources[0]
        remarks = call(*self.compiler, *self.program.flags(), flag, "-c", source, "-o", "remarks.o").stderr
        pattern = rf"{re.escape(source.name)}:(\d+):\d+: .*(?:loop vectorized|vectorized loop)"
        return set(re.findall(pattern, remarks))
