"""What a debug build with HCPP_WHOLE_PROGRAM costs, in full and after an edit, against the back end alone."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from commands import BACK_END, BENCHES, call, cost
from figures import table

TURNS = 5
LISTS = """cmake_minimum_required(VERSION 3.21)
project(app CXX)
set(CMAKE_CXX_STANDARD 17)
add_executable(app plain/driver.cpp plain/bystanders.cpp plain/tokenizer.cpp)
"""
HEADERS = [Path("app/plain/bystanders.h"), Path("app/plain/work.h")]
EDITED = Path("app/plain/tokenizer.cpp")
EDITS = {
    "edit a plain file that needs no barrier": "int added_{0}() {{ return {0}; }}\n",
    "edit a plain file that writes watched state": (
        "extern int watched_int;\nvoid poke_{0}() {{ watched_int = {0}; }}\n"
    ),
}


def build(folder: str) -> float:
    return cost("sh", "-c", f"ninja -C {folder} >/dev/null").seconds


def row(title: str, prepare: Callable[[int], object]) -> list[str]:
    times = []
    for turn in range(TURNS):
        prepare(turn)
        times.append((build("ours"), build("alone")))
    ours, alone = map(min, zip(*times, strict=True))
    return [title, f"{ours:.2f} s", f"{alone:.2f} s", f"{ours / alone:.2f}"]


def append(text: str, turn: int) -> None:
    EDITED.write_text(EDITED.read_text() + text.format(turn))


def edit_headers(turn: int) -> None:
    for file in HEADERS:
        file.write_text(f"{file.read_text()}extern int declared_{turn};\n")


def compare(hcpp: Path) -> None:
    shutil.copytree(BENCHES / "plain", "app/plain")
    shutil.copy(BENCHES / "harness.h", "app")
    Path("app/CMakeLists.txt").write_text(LISTS)
    call(hcpp, "setup", "--prefix", "prefix")
    configure = ["cmake", "-G", "Ninja", "-S", "app", "-DCMAKE_BUILD_TYPE=Debug"]
    call(*configure, "-B", "alone", f"-DCMAKE_CXX_COMPILER={BACK_END[0]}")
    toolchain = Path("prefix/share/hcpp/toolchain.cmake").resolve()
    call(*configure, "-B", "ours", "--toolchain", toolchain, "-DHCPP_WHOLE_PROGRAM=ON")
    rows = [row("edit a header of every file", edit_headers)]
    for title, text in EDITS.items():
        rows.append(row(title, partial(append, text)))
    table(["Compile and link at -O0", "hcpp", "Back end alone", "Ratio"], rows)
