"""How cost grows with the number of constraints, and with the size of a watched container."""

import re
from pathlib import Path

from commands import build, call, hybrid
from figures import parse, table


def constraints(hcpp: Path) -> None:
    program = build(hybrid(hcpp), "scale/shapes.cpp", "shapes", "-O2")
    rows = []
    for shape in ["chain", "reversed", "fan", "stack"]:
        row = [shape]
        for count in [10**4, 10**5, 10**6]:
            call(
                "valgrind",
                "--tool=callgrind",
                "--dump-before=phase",
                "--callgrind-out-file=dump",
                program,
                shape,
                count,
            )
            totals = [
                re.findall(r"^summary: (\d+)", Path(f"dump.{phase}").read_text(), re.M)[0]
                for phase in (2, 3, 4)
            ]
            memory = parse(call(program, shape, count).stdout)["memory"].value
            row.append(" / ".join(f"{int(total) / count:.0f}" for total in totals) + f", {memory:.0f} B")
        rows.append(row)
    table(["Shape", "10,000", "100,000", "1,000,000"], rows)


def containers(hcpp: Path) -> None:
    program = build(hybrid(hcpp), "scale/containers.cpp", "containers", "-O2")
    sizes = (100, 10**4, 10**6)
    results = [parse(call(program, size).stdout) for size in sizes]
    rows = [
        [name, *(f"{it[f'{name}_write'].value:,.0f} / {it[f'{name}_insert'].value:,.0f}" for it in results)]
        for name in ("map", "list", "deque", "nested", "virtual")
    ]
    table(["Write / insert and erase, in ns", *(f"{size:,} elements" for size in sizes)], rows)
