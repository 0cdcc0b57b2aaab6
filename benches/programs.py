"""The programs in plain/, and the libraries that they use."""

import sys
from dataclasses import dataclass
from pathlib import Path

from commands import BENCHES

sys.path.append(str(BENCHES.parent / "tests/real-code"))

from debian import SourcePackage
from processes import Failure

PLAIN = BENCHES / "plain"


@dataclass(frozen=True)
class Library:
    """Unpacked outside the system's folders, so that hcpp tracks it."""

    package: str
    headers: str
    sources: str | None = None

    def folder(self) -> Path:
        try:
            return SourcePackage(self.package).folder()
        except Failure as failure:
            sys.exit(f"cannot fetch {self.package}: {failure}")

    def unity_text(self) -> str:
        """All its sources as one file, which spares reading the standard headers for each."""
        files = sorted(self.folder().glob(self.sources)) if self.sources else []
        return "".join(f'#include "{file}"\n' for file in files)


@dataclass(frozen=True)
class Program:
    title: str
    source: str
    library: Library | None = None
    extra_flags: tuple[str, ...] = ()
    # A file of constructs on the program's own types. Such a program is reported apart from the mean.
    own_constructs: str | None = None

    def flags(self) -> list[str]:
        includes = [f"-I{self.library.folder() / self.library.headers}"] if self.library else []
        return [*includes, *self.extra_flags]

    def unmeasured_sources(self) -> list[Path]:
        return [PLAIN / name for name in ("driver.cpp", "bystanders.cpp", self.own_constructs) if name]


PROGRAMS = {
    "xml": Program("tinyxml2", "xml.cpp", Library("tinyxml2", ".", "tinyxml2.cpp")),
    "yaml": Program("yaml-cpp", "yaml.cpp", Library("yaml-cpp", "include", "src/*.cpp")),
    "json": Program("nlohmann-json", "json.cpp", Library("nlohmann-json3", "include")),
    "format": Program("{fmt}", "format.cpp", Library("fmtlib", "include", "src/format.cc")),
    "matrices": Program("Eigen", "matrices.cpp", Library("eigen3", ".")),
    "tokenizer": Program("tokenizer", "tokenizer.cpp"),
    "rays": Program("ray tracer", "rays.cpp"),
    "iterators": Program("iterator classes", "iterators.cpp"),
    "entities": Program("virtual calls", "entities.cpp"),
    # Without the alignment, where a small loop happens to lie decides its speed.
    "loops": Program("store-bound loops", "loops.cpp", extra_flags=("-falign-loops=64",)),
    "watched-rays": Program(
        "ray tracer, other vectors watched", "rays.cpp", own_constructs="watched_vectors.cpp"
    ),
}
