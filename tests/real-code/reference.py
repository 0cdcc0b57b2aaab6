"""What a program does when the back end alone builds it, and how another build departs from that."""

import difflib
import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from building import Compiler, compile_units, flags_of, link, run_linked, version_of
from cache import cached_folder
from model import Program
from places import HERE
from processes import Failure, Finished, excerpt


@dataclass(frozen=True)
class Reference:
    diagnostics: str
    run: Finished


def reference_of(program: Program) -> Reference:
    sources = program.library.origin.folder()

    def record(work: Path) -> None:
        back_end = Compiler(program.back_end)
        objects, diagnostics = compile_units(back_end, program, sources, work)
        diagnostics += link(back_end, program, objects, work)
        run = run_linked(program, work)
        if run.status != program.status:
            output = (run.stdout + run.stderr).splitlines()
            raise Failure(f"built without hcpp, it ends with status {run.status}:\n{excerpt(output)}")
        for product in [*objects, work / "program"]:
            product.unlink()
        (work / "reference.json").write_text(json.dumps({"diagnostics": diagnostics, **asdict(run)}))

    depends_on = (
        replace(program, oracles=(), quick=()),
        flags_of(program),
        version_of(program.back_end),
        [(sources / file).read_bytes() for unit in program.units for file in unit],
        (HERE / "building.py").read_bytes(),
    )
    folder = cached_folder(f"references/{program.library.name}", depends_on, record)
    recorded = json.loads((folder / "reference.json").read_text())
    return Reference(recorded.pop("diagnostics"), Finished(**recorded))


def differences_in_text(what: str, expected: str, actual: str) -> list[str]:
    if expected == actual:
        return []
    lines = difflib.unified_diff(
        expected.split("\n"), actual.split("\n"), "back end alone", "hcpp", n=0, lineterm=""
    )
    return [f"different {what}:\n{excerpt(list(lines))}"]


def differences_in_run(expected: Finished, actual: Finished) -> list[str]:
    return [
        *differences_in_text("exit status", str(expected.status), str(actual.status)),
        *differences_in_text("standard output", expected.stdout, actual.stdout),
        *differences_in_text("standard error", expected.stderr, actual.stderr),
    ]
