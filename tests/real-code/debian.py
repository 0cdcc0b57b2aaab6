"""Fetches and unpacks Debian's packages with a private apt state, which leaves the machine's own alone."""

import functools
import platform
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from cache import cached_folder
from places import CACHE
from processes import Failure, succeed

ONE_APT_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class SourcePackage:
    """The upstream archive of a source package: few binary packages ship a library's tests."""

    name: str

    def folder(self) -> Path:
        return cached_folder(f"packages/{self.name}", codename(), self.unpack)

    def unpack(self, folder: Path) -> None:
        with tempfile.TemporaryDirectory() as downloads:
            apt(["source", "--only-source", "--tar-only", self.name], Path(downloads))
            for archive in Path(downloads).glob("*.orig.tar.*"):
                succeed(["tar", "--no-same-owner", "--strip-components=1", "-xf", archive], folder)


@dataclass(frozen=True)
class BinaryPackages:
    """Unpacked, never installed: so their headers are in no system folder, and conflict with nothing."""

    names: tuple[str, ...]

    def folder(self) -> Path:
        return cached_folder(f"packages/{self.names[0]}", (codename(), self.names), self.unpack)

    def unpack(self, folder: Path) -> None:
        with tempfile.TemporaryDirectory() as downloads:
            apt(["download", *self.names], Path(downloads))
            for package in Path(downloads).glob("*.deb"):
                succeed(["dpkg-deb", "--extract", package, "."], folder)


def codename() -> str:
    return platform.freedesktop_os_release().get("VERSION_CODENAME", "")


def apt(arguments: list[str], folder: Path) -> None:
    with ONE_APT_AT_A_TIME:
        succeed(["apt-get", "-qq", *private_state(), *arguments], folder)


@functools.cache
def private_state() -> list[str]:
    state = CACHE / "apt"
    for part in ("lists/partial", "cache/archives/partial", "no-parts"):
        (state / part).mkdir(parents=True, exist_ok=True)
    archive = f"{main_archive()} {codename()} main"
    (state / "sources.list").write_text(f"deb {archive}\ndeb-src {archive}\n")
    options = [
        f"-oDir::Etc::SourceList={state}/sources.list",
        f"-oDir::Etc::SourceParts={state}/no-parts",
        f"-oDir::State::Lists={state}/lists",
        f"-oDir::Cache={state}/cache",
    ]
    succeed(["apt-get", "-qq", *options, "update", "--error-on=any"], state)
    return options


def main_archive() -> str:
    query = ["indextargets", "--no-release-info", "--format", "$(REPO_URI)"]
    matching = [f"Release: {codename()}", "Component: main", "Created-By: Packages"]
    addresses = succeed(["apt-get", *query, *matching], CACHE).stdout.split()
    if not addresses:
        raise Failure(f"apt's sources name no archive for '{codename()} main'")
    return addresses[0]
