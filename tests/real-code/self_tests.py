"""Shows that each oracle can fail: it must pass a small program, and name each fault that is then put in."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from differential import check_differential
from model import Library, Program
from places import HERE
from processes import Failure
from subject import Subject
from watch_everything import check_watch_everything

Oracle = Callable[[Subject, Program, Path], str]
ORACLES: dict[str, Oracle] = {"differential": check_differential, "watch": check_watch_everything}


@dataclass(frozen=True)
class Specimen:
    def folder(self) -> Path:
        return HERE / "specimen"


TRACKED = Program(Library("specimen", Specimen(), ("include",), ("-Iinclude",)), "main", 17, (("main.cpp",),))
FOREIGN = replace(TRACKED, library=replace(TRACKED.library, flags=("-isystem", "include")))
WARNING = replace(TRACKED, library=replace(TRACKED.library, flags=("-Iinclude", "-DWARN_UNDER_HCPP")))


@dataclass(frozen=True)
class SelfTest:
    oracle: str
    title: str
    sabotage: str = ""
    complaint: str | None = None
    program: Program = TRACKED
    with_watch_set: bool = False

    def check(self, compiler: str, work: Path) -> str:
        try:
            subject = Subject(compiler, self.sabotage, self.with_watch_set)
            summary = ORACLES[self.oracle](subject, self.program, work)
        except Failure as failure:
            if self.complaint and self.complaint in str(failure):
                return self.complaint
            raise
        if self.complaint:
            raise Failure(f"the oracle passed, and did not say: {self.complaint}")
        return summary


def barrier_remover(store: str) -> str:
    return rf"s/::hcpp::rt::wrote(\({store}\))/\1/"


def without_barrier(kind: str, variable: str, reported_as: str) -> SelfTest:
    sabotage = barrier_remover(f"{variable} = [0-9]")
    return SelfTest("watch", f"no barrier on {kind}", sabotage, f"'{reported_as}' changed unseen")


SELF_TESTS = [
    SelfTest("differential", "no fault"),
    SelfTest("differential", "a wrong store", "s/level = 1/level = 9/", "different standard output"),
    SelfTest("differential", "a wrong status", r"s/^int main\(\) \{/& return 3;/", "different exit status"),
    SelfTest("differential", "a library in a system folder", complaint="not tracked", program=FOREIGN),
    SelfTest("differential", "another warning", complaint="different warnings", program=WARNING),
    SelfTest(
        "differential", "a dead construct", barrier_remover(r"by_member\.number \+= 1"), "did not react"
    ),
    SelfTest("differential", "no fault with a watch set", with_watch_set=True),
    SelfTest("watch", "no fault"),
    SelfTest("watch", "no fault with a watch set", with_watch_set=True),
    SelfTest("watch", "a wrong store", "s/level = 1/level = 9/", "different standard output"),
    without_barrier("a member", "level", "level"),
    without_barrier("a global", "global_count", "global_count"),
    without_barrier("a local static", "ticket", "static_ticket"),
    without_barrier("a private static", "private_count", "static_private_count"),
    without_barrier("an inline static", "inline_count", "static_inline_count"),
]
