"""Reads the figures that a benchmark prints, and prints tables as Markdown."""

import sys
from collections.abc import Sequence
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
            if figure.checksum != results[0][name].checksum:
                sys.exit(f"{name}: the programs compute different values")


def race(commands: Sequence[Sequence[object]], turns: int = 5) -> list[Figures]:
    """Run the commands in turn, keep each one's best figures, and check that they compute the same."""
    runs = [[parse(call(*command).stdout) for command in commands] for _ in range(turns)]
    best = [
        {name: min(run[index][name] for run in runs) for name in runs[0][index]}
        for index in range(len(commands))
    ]
    check_agreement(best)
    return best


def table(head: list[str], rows: list[list[str]]) -> None:
    print(
        "\n".join("| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows]),
        end="\n\n",
        flush=True,
    )
