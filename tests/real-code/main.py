"""Tries hcpp on the tests and examples of third-party libraries, which it fetches from Debian.

The differential oracle compares a tracked build with one by the back end alone. The watch oracle
puts a monitor on every global, static and member, and looks for lost writes with HCPP_VERIFY.
Each runs without a watch set and with one.
"""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from textwrap import indent

from catalog import PROGRAMS
from model import Program
from processes import Failure
from self_tests import ORACLES, SELF_TESTS
from subject import Subject
from unseen_writes import check_rows_are_in_manual

SELF_TEST = "self-test"
MODES = {"no-set": False, "watch-set": True}


@dataclass(frozen=True)
class Check:
    title: str
    # Takes an empty folder. Returns a summary, or raises a Failure.
    perform: Callable[[Path], str]


def parse_options() -> argparse.Namespace:
    libraries = sorted({program.library.name for program in PROGRAMS})
    parser = argparse.ArgumentParser("tests/real-code/run", description=__doc__)
    parser.add_argument("compiler", help="the hcpp-c++ to try")
    parser.add_argument("--quick", action="store_true", help="only the self-tests and a few programs")
    parser.add_argument("--oracle", choices=ORACLES)
    parser.add_argument("--mode", choices=MODES, help="with --quick, the programs run only in no-set")
    parser.add_argument("--library", choices=[*libraries, SELF_TEST])
    parser.add_argument("--standard", type=int, choices=sorted({program.standard for program in PROGRAMS}))
    parser.add_argument("--back-end", choices=sorted({program.back_end for program in PROGRAMS}))
    parser.add_argument("--on", metavar="BACK_END", help="build with this one, and leave out the self-tests")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave each check's files in this folder")
    parser.add_argument("-j", "--jobs", type=int, default=1, metavar="N", help="checks to run at once")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("-j must be at least 1")
    if not (compiler := shutil.which(options.compiler)):
        parser.error(f"{options.compiler} is not an executable")
    # Not resolved: hcpp acts by the name of the link to it.
    options.compiler = os.path.abspath(compiler)
    return options


def chosen_checks(options: argparse.Namespace) -> list[Check]:
    def is_chosen(oracle: str, library: str, program: Program, with_watch_set: bool) -> bool:
        return (
            (options.mode is None or MODES[options.mode] == with_watch_set)
            and options.oracle in (None, oracle)
            and options.library in (None, library)
            and options.standard in (None, program.standard)
            and options.back_end in (None, program.back_end)
        )

    checks = [
        Check(f"{test.oracle} {SELF_TEST} {test.title}", partial(test.check, options.compiler))
        for test in SELF_TESTS
        if is_chosen(test.oracle, SELF_TEST, test.program, test.with_watch_set) and not options.on
    ]
    if options.oracle in (None, "watch") and options.library in (None, SELF_TEST):
        checks.append(Check(f"watch {SELF_TEST} allowed reports", lambda _: check_rows_are_in_manual()))
    return checks + [
        Check(
            f"{oracle} {mode} {program.title}",
            partial(check, Subject(options.compiler, with_watch_set=with_watch_set), program),
        )
        for program in (replace(it, back_end=options.on or it.back_end) for it in PROGRAMS)
        for oracle, check in ORACLES.items()
        for mode, with_watch_set in MODES.items()
        if oracle in (program.quick if options.quick else program.oracles)
        and not (options.quick and with_watch_set)
        and is_chosen(oracle, program.library.name, program, with_watch_set)
    ]


def passes(check: Check, keep: Path | None) -> bool:
    with tempfile.TemporaryDirectory(prefix="real-code-") as temporary:
        work = keep.resolve() / check.title.replace(" ", "_") if keep else Path(temporary)
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir(parents=True)
        try:
            passed, message = True, f"ok   {check.title}: {check.perform(work)}\n"
        except Failure as failure:
            passed, message = False, f"FAIL {check.title}\n{indent(str(failure), '     ')}\n"
    print(message, end="", flush=True)
    return passed


def main() -> int:
    options = parse_options()
    checks = chosen_checks(options)
    if not checks:
        print("no check fits these options", file=sys.stderr)
        return 2
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(partial(passes, keep=options.keep), checks))
    print(f"{sum(os.times()[:4]):.0f} s of processor time")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
