"""The first oracle: a tracked program, beside unrelated live constructs, does what it does without hcpp."""

from pathlib import Path

from building import commands_of, compile_units, link, run_linked
from model import Program
from places import HERE
from processes import Failure
from reference import differences_in_run, differences_in_text, reference_of
from subject import Subject, barriers_in_library, describe_watch_set

# Each construct of bystanders.cpp reacts to one write before main and to one after it, and to nothing else.
BYSTANDERS_LIVE = "member 2\nelement 2\nstring 2\nobject 2\n"


def check_differential(subject: Subject, program: Program, work: Path) -> str:
    reference = reference_of(program)
    observed = subject.observed_compiler(program, work)
    sources = program.library.origin.folder()
    bystanders = [f"-std=c++{program.standard}", "-c", str(HERE / "cpp/bystanders.cpp")]
    watches = subject.watch_set_flags(program, [*commands_of(program, sources), (work, bystanders)], work)
    objects, diagnostics = compile_units(observed, program, sources, work, watches)
    observed.run([*watches, *bystanders], work)
    # Linked first, its constructs start before the program's globals, and end after them.
    diagnostics += link(subject.compiler(program), program, [work / "bystanders.o", *objects], work)
    run = run_linked(program, work)

    problems = differences_in_text("warnings", reference.diagnostics, diagnostics)
    problems += differences_in_run(reference.run, run)
    barriers = barriers_in_library(program, work)
    # With a watch set, it should have none.
    if barriers == 0 and not watches:
        problems.append(f"not tracked: no barrier in {', '.join(program.library.own_code)}")
    tally = work / "bystanders.txt"
    reactions = tally.read_text() if tally.exists() else "no tally"
    if reactions != BYSTANDERS_LIVE:
        problems.append(f"the unrelated constructs did not react twice each: {reactions!r}")
    if problems:
        raise Failure("\n".join(problems))
    return f"{barriers} barriers in the library{describe_watch_set(work)}"
