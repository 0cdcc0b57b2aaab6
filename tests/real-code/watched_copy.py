"""Copies the tracked files of a program, with a monitor on everything that can have one."""

from pathlib import Path

from building import flags_of, inputs_of
from model import Program
from processes import succeed
from watch_plan import Plan, plan_watches


def make_watched_copy(program: Program, copy: Path) -> Plan:
    """No line moves, so the program's own messages stay as they were."""
    sources = program.library.origin.folder().resolve()
    files = tracked_files(program, sources)
    plan = plan_watches(program, sources, files)
    texts = {file: bytearray(file.read_bytes()) for file in files}
    for insertion in sorted(plan.insertions, reverse=True):
        texts[insertion.file][insertion.offset : insertion.offset] = insertion.text.encode()
    for file, text in texts.items():
        destination = copy / file.relative_to(sources)
        destination.parent.mkdir(parents=True, exist_ok=True)
        destination.write_bytes(text)
    left_out = sorted(plan.left_out.items())
    (copy / "left-out.txt").write_text(
        "".join(
            f"{file.relative_to(sources)}:{line}: {name}: {why}\n" for (file, line, name), why in left_out
        )
    )
    return plan


def tracked_files(program: Program, sources: Path) -> set[Path]:
    # -M, since -MM omits a library's header if a system header or a system_header pragma led to it.
    rules = (
        succeed([program.back_end, "-M", *flags_of(program), *inputs_of(unit)], sources)
        for unit in program.units
    )
    names = {word for rule in rules for word in rule.stdout.split() if not word.endswith((":", "\\"))}
    return {(sources / name).resolve() for name in names if not name.startswith("/")}
