"""The second oracle: with everything watched, a program does the same, and hcpp misses none of its writes."""

from dataclasses import replace
from pathlib import Path

from building import Compiler, commands_of, compile_units, link, run_linked
from model import Program
from places import HERE
from processes import Failure, excerpt
from reference import differences_in_run, reference_of
from subject import Subject, barriers_in_library, describe_watch_set
from unseen_writes import REPORT, is_allowed
from watched_copy import make_watched_copy


def check_watch_everything(subject: Subject, program: Program, work: Path) -> str:
    reference = reference_of(program)
    plan = make_watched_copy(program, work / "sources")
    if not plan.watched:
        raise Failure("nothing in it can have a watch")
    observed = subject.observed_compiler(program, work)
    counter = ["-include", str(HERE / "cpp/reactions.h")]
    watches = subject.watch_set_flags(program, commands_of(program, work / "sources", counter), work)
    objects, _ = compile_units(observed, program, work / "sources", work, [*counter, *watches])
    Compiler(program.back_end).run(["-c", HERE / "cpp/reactions.cpp"], work)
    link(subject.compiler(program), program, [*objects, work / "reactions.o"], work)
    run = run_linked(program, work, {"HCPP_VERIFY": "1"})

    problems = differences_in_run(reference.run, replace(run, stderr=REPORT.sub("", run.stderr)))
    reports = list(REPORT.finditer(run.stderr))
    lost = {
        (report["file"], report["lvalue"]): report[0].strip()
        for report in reports
        if not is_allowed(program.library.name, report)
    }
    if lost:
        problems.append(f"lost writes:\n{excerpt(list(lost.values()))}")
    if barriers_in_library(program, work) == 0:
        problems.append(f"not tracked: no barrier in {', '.join(program.library.own_code)}")
    tally = work / "reactions.txt"
    reactions = int(tally.read_text()) if tally.exists() else 0
    if reactions == 0:
        problems.append("no monitor is known to have run")
    if problems:
        raise Failure("\n".join([*problems, plan.summary()]))
    counts = f"{reactions} reactions, {len(reports)} allowed reports"
    return f"{plan.summary()}, {counts}{describe_watch_set(work)}"
