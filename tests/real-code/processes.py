"""Runs a command, and turns what can go wrong with it into a Failure."""

import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

SECONDS_FOR_A_COMMAND = 900
LINES_SHOWN = 20
COLUMNS_SHOWN = 300

Command = Sequence[str | Path]


class Failure(Exception):
    """Fails the check in which it is raised."""


@dataclass(frozen=True)
class Finished:
    status: int
    stdout: str
    stderr: str


def execute(
    command: Command, folder: Path, settings: Mapping[str, str] | None = None, stdin: str = ""
) -> Finished:
    # The caller's own settings would add to the output, or take the launcher's place.
    unwanted = ("HCPP_TRACE", "HCPP_VERIFY", "HCPP_LAUNCHER")
    inherited = {name: value for name, value in os.environ.items() if name not in unwanted}
    try:
        process = subprocess.run(
            command,
            cwd=folder,
            env={**inherited, "LC_ALL": "C", **(settings or {})},
            input=stdin,
            capture_output=True,
            errors="backslashreplace",
            timeout=SECONDS_FOR_A_COMMAND,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(str(error)) from error
    return Finished(process.returncode, process.stdout, process.stderr)


def succeed(command: Command, folder: Path, settings: Mapping[str, str] | None = None) -> Finished:
    finished = execute(command, folder, settings)
    if finished.status != 0:
        lines = finished.stderr.splitlines()
        errors = [line for line in lines if "error" in line.replace(":", " ").split()]
        raise Failure(
            f"status {finished.status} from: {shell_line(command, folder, settings or {})}\n"
            + excerpt(errors if len(errors) > 1 else lines[-LINES_SHOWN:])
        )
    return finished


def shell_line(command: Command, folder: Path, settings: Mapping[str, str]) -> str:
    assignments = [f"{name}={value}" for name, value in settings.items()]
    return f"cd {shlex.quote(str(folder))} && {shlex.join([*assignments, *map(str, command)])}"


def excerpt(lines: Sequence[str]) -> str:
    shown = [line[:COLUMNS_SHOWN] for line in lines[:LINES_SHOWN]]
    if len(lines) > LINES_SHOWN:
        shown.append(f"and {len(lines) - LINES_SHOWN} more lines")
    return "\n".join(shown)
