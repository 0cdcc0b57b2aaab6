"""Constraints beside Qt's QProperty, and beside updates written out in full."""

from pathlib import Path
from typing import NamedTuple

from commands import BACK_END, build, call, hybrid
from figures import parse, race, table


class Work(NamedTuple):
    title: str
    target: float | None = None

    def judged(self, ratio: float) -> list[str]:
        """The ratio, in bold if it misses, and the target."""
        if self.target is None:
            return [f"{ratio:.2f}", ""]
        return [f"**{ratio:.2f}**" if round(ratio, 2) > self.target else f"{ratio:.2f}", str(self.target)]


WORKS = {
    "objects": Work("10,000 objects, written in turn", 0.25),
    "threaded": Work("the same, after a thread has started", 0.33),
    "sheet": Work("one edit in a sheet of 1,000 by 6", 0.13),
    "churn": Work("a frame with births and deaths", 0.25),
    "monitor": Work("one variable with a monitor", 0.33),
    "getter": Work("a constraint through a followed getter", 0.5),
    "strings": Work("a string made from a string", 1.0),
    "create": Work("create a source and a constraint", 0.5),
    "create_again": Work("the same, in reused memory"),
    "redefine": Work("redefinition", 0.33),
    "redefine_large": Work("redefinition, among 100,000", 0.33),
    "one": Work("one hot variable", 0.25),
    "chain": Work("chain of 1,000", 0.17),
    "fan": Work("fan of 1,000", 0.17),
    "diamonds": Work("10 stacked diamonds"),
}


def duration(nanoseconds: float) -> str:
    return f"{nanoseconds / 1000:.3g} µs" if nanoseconds >= 1000 else f"{nanoseconds:.3g} ns"


def chart(speedups: dict[str, float]) -> str:
    left, unit, step = 260, 410 / max(speedups.values()), 28
    parts = ['<text x="10" y="22" font-weight="bold">Times faster than Qt 6 QProperty</text>']
    bottom = 36 + step * len(speedups)
    for tick in [1, *range(5, int(max(speedups.values())) + 1, 5)]:
        x = round(left + tick * unit)
        parts.append(f'<path d="M{x} 36V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x}" y="{bottom + 16}" text-anchor="middle" fill="#555">{tick}</text>')
    for index, (name, speedup) in enumerate(speedups.items()):
        y, width = 40 + index * step, speedup * unit
        parts.append(f'<text x="{left - 8}" y="{y + 15}" text-anchor="end">{name}</text>')
        parts.append(f'<rect x="{left}" y="{y}" width="{width:.0f}" height="20" fill="#2f6db5"/>')
        parts.append(f'<text x="{left + width + 6:.0f}" y="{y + 15}">{speedup:,.1f}</text>')
    size = f'width="720" height="{bottom + 26}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])


def compare(hcpp: Path, chart_file: Path | None) -> None:
    qt_flags = call("pkg-config", "--cflags", "--libs", "Qt6Core").stdout.split()
    ours, qt, by_hand = race([
        [build(hybrid(hcpp), "reactive/hybrid.cpp", "hybrid", "-O2")],
        [build(BACK_END, "reactive/qproperty.cpp", "qproperty", "-O2", "-fPIC", *qt_flags)],
        [build(BACK_END, "reactive/handwritten.cpp", "handwritten", "-O2")],
    ])  # fmt: skip
    ratios = {name: ours[name].value / qt[name].value for name in WORKS}
    rows = [
        [work.title, duration(ours[name].value), duration(qt[name].value), *work.judged(ratios[name])]
        for name, work in WORKS.items()
    ]
    table(["Work", "hcpp", "Qt", "Our time over Qt's", "Target"], rows)
    counts = parse(call(build(hybrid(hcpp), "reactive/counts.cpp", "counts", "-O2")).stdout)
    each = ours["diamonds"].value / counts["evaluations"].value
    memory, qt_memory = ours["memory"].value, qt["memory"].value
    static, hand = ours["static"].value, by_hand["static"].value
    others = {
        "10 stacked diamonds": f"{counts['evaluations'].value:.0f} evaluations of {duration(each)}",
        "memory of a source and a constraint": f"{memory:.0f} B against Qt's {qt_memory:.0f} B: "
        f"{memory / qt_memory:.2f}",
        "static graph of 20 variables": f"{duration(static)} against {duration(hand)} by hand: "
        f"{static / hand:.1f} times",
        "steady state, 100,000 writes and redefinitions": f"{counts['allocations'].value:.0f} allocations",
    }
    table(["Work", "Figure"], [list(row) for row in others.items()])
    if chart_file:
        chart_file.write_text(chart({work.title: 1 / ratios[name] for name, work in WORKS.items()}))
