"""What code pays for constructs that it never touches, as ratios to the back end alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from builds import ALONE, NO_SET_UP, WATCH_SET, Build, Mode
from figures import Figures, check_agreement, race, table
from programs import PROGRAMS

MODES = {NO_SET_UP: "No set-up", WATCH_SET: "With a watch set"}
WATCHED = {"kinds": "every kind", "million": "a million", "int": "an `int`"}
METRICS = ("time", "instructions", "size", "compile", "vectorized")

# A program's ratio under each column's heading.
Ratios = dict[str, float]


@dataclass(frozen=True)
class Choice:
    programs: list[str]
    modes: list[str]
    metrics: list[str]
    watched: list[str]
    turns: int
    limit: float


def values(results: list[Figures]) -> list[float]:
    return [figures["work"].value if figures else math.inf for figures in results]


def ratio(ours: float, alone: float) -> float:
    return ours / alone if math.isfinite(alone) else math.inf


def cell(value: float) -> str:
    return f"{value:.2f}" if math.isfinite(value) else "timed out"


def columns(name: str, modes: list[Mode], choice: Choice) -> Iterator[tuple[str, list[float]]]:
    """Each column's heading, and the program's figure in each mode."""
    builds = [Build(name, mode) for mode in modes]
    if "time" in choice.metrics:
        for watched in choice.watched:
            best = race([[build.executable, watched] for build in builds], choice.turns, choice.limit)
            yield f"Time, {WATCHED[watched]}", values(best)
    if "instructions" in choice.metrics:
        for watched in choice.watched:
            counts = [build.instructions(watched, choice.limit) for build in builds]
            check_agreement(counts)
            yield f"Instructions, {WATCHED[watched]}", values(counts)
    if "size" in choice.metrics:
        yield "Code size", [build.text_bytes() for build in builds]
    if "compile" in choice.metrics:
        for level in ("-O0", "-O2"):
            yield f"Compile, {level}", [Build(name, mode, level).compile_seconds() for mode in modes]


def print_ratios(title: str, by_program: dict[str, Ratios]) -> None:
    headings = list(next(iter(by_program.values())))
    ordinary = {name: it for name, it in by_program.items() if not PROGRAMS[name].own_constructs}
    rows = {PROGRAMS[name].title: ratios for name, ratios in ordinary.items()}
    if len(ordinary) > 1:
        summaries: dict[str, Callable[[list[float]], float]] = {
            "geometric mean": geometric_mean,
            "worst": max,
        }
        for label, summary in summaries.items():
            rows[f"**{label}**"] = {
                head: summary([it[head] for it in ordinary.values()]) for head in headings
            }
    rows |= {PROGRAMS[name].title: ratios for name, ratios in by_program.items() if name not in ordinary}
    table(
        [title, *headings],
        [[label, *(cell(ratios[head]) for head in headings)] for label, ratios in rows.items()],
    )


def print_vectorized(modes: list[Mode]) -> None:
    rows = []
    for level in ("-O2", "-O3"):
        wanted, *kept = (Build("loops", mode, level).vectorized_lines() for mode in modes)
        rows.append([level, *(f"{len(wanted & lines)} of {len(wanted)}" for lines in kept)])
    table(["Loops still vectorized", *(MODES[mode.name] for mode in modes[1:])], rows)


def compare(hcpp: Path, root: Path, choice: Choice) -> None:
    modes = [Mode(name, hcpp, root) for name in (ALONE, *choice.modes)]
    ratios: dict[str, dict[str, Ratios]] = defaultdict(lambda: defaultdict(dict))
    for name in choice.programs:
        for heading, (alone, *ours) in columns(name, modes, choice):
            for mode, figure in zip(choice.modes, ours, strict=True):
                ratios[mode][name][heading] = ratio(figure, alone)
    for mode, by_program in ratios.items():
        print_ratios(MODES[mode], by_program)
    if "vectorized" in choice.metrics and "loops" in choice.programs:
        print_vectorized(modes)
