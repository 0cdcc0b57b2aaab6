"""How compile time grows with the length of a file, and of one function."""

from collections.abc import Callable
from pathlib import Path

from commands import BACK_END, cost, hybrid
from figures import table

FILES: dict[str, tuple[int, Callable[[int], str]]] = {
    "constructs": (300, lambda i: f"int *p{i}, a{i}, b{i};\nb{i} := *p{i} + a{i};\n"),
    "lines": (2000, lambda i: f"void f{i}(int* p, int n) {{ for (int i = 0; i < n; ++i) p[i] += {i}; }}\n"),
}
CALLS = (250, 1000, 4000)


def of_a_file(hcpp: Path) -> None:
    rows = []
    for name, (count, line) in FILES.items():
        for size in (count, count * 10):
            Path("large.cpp").write_text("".join(map(line, range(size))))
            costs = [
                min(cost(hcpp, "translate", "large.cpp", "-o", "out.cpp") for _ in range(3)),
                cost(*hybrid(hcpp), "-c", "large.cpp"),
            ]
            rows.append([f"{size:,} {name}", *(f"{it.seconds:.2f} s, {it.megabytes:.0f} MB" for it in costs)])
    table(["File", "Translation", "Whole compile, -O0"], rows)


def of_a_function(hcpp: Path) -> None:
    rows = []
    for count in CALLS:
        calls = "".join(f"    v.push_back({i});\n" for i in range(count))
        Path("long.cpp").write_text(f"#include <vector>\nstd::vector<int> v;\nvoid f() {{\n{calls}}}\n")
        row = [f"{count:,} `push_back` calls"]
        for level in ("-O0", "-O2"):
            ours, alone = (cost(*it, level, "-c", "long.cpp").seconds for it in (hybrid(hcpp), BACK_END))
            row.append(f"{ours:.2f} s against {alone:.2f} s: {ours / alone:.2f}")
        rows.append(row)
    table(["One function", "-O0", "-O2"], rows)
