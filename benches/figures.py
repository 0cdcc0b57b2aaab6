"""Reads the figures that a benchmark prints, and prints tables as Markdown."""

import sys
from collections.abc import Sequence
from subprocess import TimeoutExpired
from typing import NamedTuple

from commands import call


class Figure(NamedTuple):
    value: float
    checksum: int


Figures = dict[str, Figure]


def parse(output: str) -> Figures:
    return {
        name: Figure(float(value), int(total)) for name, value, total in map(str.split, output.splitlines())
    }


def check_agreement(results: Sequence[Figures]) -> None:
    for figures in results[1:]:
        for name, figure in figures.items():
            if name in results[0] and figure.checksum != results[0][name].checksum:
                sys.exit(f"{name}: the programs compute different values")


def race(commands: Sequence[Sequence[object]], turns: int = 5, limit: float | None = None) -> list[Figures]:
    """Run the commands in turn, keep each one's best figures, and check that they compute the same.

    A command that passes the limit is not run again, and has no figures if that was its first turn.
    """
    best: list[Figures] = [{} for _ in commands]
    running = dict(enumerate(commands))
    for _ in range(turns):
        for index, command in list(running.items()):
            try:
                for name, figure in parse(call(*command, limit=limit).stdout).items():
                    best[index][name] = min(figure, best[index].get(name, figure))
            except TimeoutExpired:
                del running[index]
    check_agreement(best)
    return best


def table(head: list[str], rows: list[list[str]]) -> None:
    print(
        "\n".join("| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows]),
        end="\n\n",
        flush=True,
    )
