"""The reports of HCPP_VERIFY that are no fault of hcpp's: the manual lists their writes as not seen."""

import os
import re
from dataclasses import dataclass

from places import PROJECT
from processes import Failure

REPORT = re.compile(r"hcpp: (?P<file>[^\n:]+):\d+: '(?P<lvalue>[^\n]+)' changed unseen[^\n]*\n")


@dataclass(frozen=True)
class UnseenWrite:
    library: str
    file: str
    lvalue: str
    # The first words of the row in the table "Which writes are seen".
    row: str
    writer: str


KEPT_POINTER = "Foreign code writes through a pointer, reference or iterator that it kept"
MUTABLE_MEMBER = "Foreign code changes a `mutable` member"

ALLOWED = (
    UnseenWrite("specimen", "main.cpp", "words", KEPT_POINTER, "strtok, when given a null pointer"),
    UnseenWrite(
        "catch2",
        "single_include/catch2/catch.hpp",
        "m_referenceStream",
        MUTABLE_MEMBER,
        "copyfmt, which caches the fill character of its const argument",
    ),
)


def is_allowed(library: str, report: re.Match[str]) -> bool:
    place = (library, os.path.normpath(report["file"]), report["lvalue"])
    return any(place == (allowed.library, allowed.file, allowed.lvalue) for allowed in ALLOWED)


def check_rows_are_in_manual() -> str:
    manual = (PROJECT / "docs/language.md").read_text().splitlines()
    for allowed in ALLOWED:
        if not any(line.startswith(f"| {allowed.row}") and "**Not seen**" in line for line in manual):
            raise Failure(f"the manual lacks the row that excuses {allowed.writer}: {allowed.row}")
    return f"{len(ALLOWED)} entries"
