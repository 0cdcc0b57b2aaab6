"""Constraints beside Qt's QProperty, and beside updates written out in full."""

from pathlib import Path

from commands import BACK_END, build, call, hybrid
from figures import parse, race, table


def duration(nanoseconds: float) -> str:
    return f"{nanoseconds / 1000:.3g} µs" if nanoseconds >= 1000 else f"{nanoseconds:.3g} ns"


def chart(speedups: dict[str, float]) -> str:
    left, unit, step = 230, 440 / max(speedups.values()), 28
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
    works = {
        "one": "one write, one constraint",
        "chain": "chain of 1,000",
        "fan": "fan of 1,000",
        "diamonds": "10 stacked diamonds",
        "redefine": "redefinition",
        "redefine_large": "redefinition, among 100,000",
        "create": "create a source and a constraint",
        "create_again": "the same, in reused memory",
    }
    speedups = {work: qt[name].value / ours[name].value for name, work in works.items()}
    rows = [
        [work, duration(ours[name].value), duration(qt[name].value), f"{speedups[work]:.1f}"]
        for name, work in works.items()
    ]
    table(["Work", "hcpp", "Qt", "Times faster"], rows)
    counts = parse(call(build(hybrid(hcpp), "reactive/counts.cpp", "counts", "-O2")).stdout)
    each = ours["diamonds"].value / counts["evaluations"].value
    relative = each / qt["one"].value * 45
    memory, qt_memory = ours["memory"].value, qt["memory"].value
    static, hand = ours["static"].value, by_hand["static"].value
    others = {
        "10 stacked diamonds": f"{counts['evaluations'].value:.0f} evaluations of {duration(each)}, "
        f"which is {relative:.1f} ns where Qt's one binding takes 45",
        "memory of a source and a constraint": f"{memory:.0f} B against Qt's {qt_memory:.0f} B: "
        f"{memory / qt_memory:.2f}",
        "static graph of 20 variables": f"{duration(static)} against {duration(hand)} by hand: "
        f"{static / hand:.1f} times",
        "steady state, 100,000 writes and redefinitions": f"{counts['allocations'].value:.0f} allocations",
    }
    table(["Work", "Figure"], [list(row) for row in others.items()])
    if chart_file:
        chart_file.write_text(chart(speedups))
