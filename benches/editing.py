"""What hcpp-clangd adds to a request, beside clangd on the same code with functions for constructs."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from commands import call
from figures import table

TURNS = 30
CLASS = """struct Widget{n} {{
    Size size;
    int area = 0;
    std::string label;
    {}area {}= size.width * size.height;{}
    {}label {}= std::to_string(area);{}
}};
"""
HEAD = "#include <string>\nstruct Size { int width = 0, height = 0; };\n"
# Each is about `height` in the first constraint, which every class reads.
REQUESTS = ("hover", "completion", "definition", "references", "semanticTokens/full")


class Server:
    def __init__(self, *command: object) -> None:
        words = [*map(str, command), "--log=error"]
        self.process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.ask("initialize", {"capabilities": {}})

    def send(self, **message: object) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, method: str, params: object) -> float:
        """Returns the milliseconds until the answer has arrived."""
        assert self.process.stdout
        start = time.perf_counter()
        self.send(id=1, method=method, params=params)
        while header := self.process.stdout.readline():
            body = self.process.stdout.read(int(header.split()[1]) + 2)
            end = time.perf_counter()
            answer: dict[str, Any] = json.loads(body)
            if answer.get("id") == 1 and (answer.get("result") or method == "shutdown"):
                return 1000 * (end - start)
            if answer.get("id") == 1:
                break
        sys.exit(f"{method} got no answer")


def source(classes: int, is_hybrid: bool) -> str:
    parts = ["", ":", ""] * 2 if is_hybrid else ["void f() { ", "", " }", "void g() { ", "", " }"]
    return HEAD + "".join(CLASS.format(*parts, n=number) for number in range(classes))


def measure(server: Server, text: str) -> list[float]:
    path = Path("app.cpp").resolve()
    path.write_text(text)
    document = {"uri": path.as_uri(), "languageId": "cpp", "version": 0, "text": text}
    server.send(method="textDocument/didOpen", params={"textDocument": document})
    before = text[: text.index("height;")]
    position = {"line": before.count("\n"), "character": len(before.rsplit("\n")[-1])}
    params = {"textDocument": {"uri": path.as_uri()}, "position": position, "context": {"triggerKind": 1}}
    # The first parse, and hcpp's own check.
    server.ask("textDocument/hover", params)
    time.sleep(8)
    times = [[server.ask(f"textDocument/{method}", params) for _ in range(TURNS)] for method in REQUESTS]
    server.ask("shutdown", None)
    server.send(method="exit")
    server.process.wait()
    return list(map(statistics.median, times))


def compare(hcpp: Path) -> None:
    call(hcpp, "setup", "--prefix", "tools")
    clangd = os.environ.setdefault("HCPP_CLANGD", "clangd-19")
    columns = []
    for classes in (20, 500):
        ours = measure(Server("tools/bin/hcpp-clangd"), source(classes, True))
        alone = measure(Server(clangd), source(classes, False))
        columns.append([f"{one:.1f} against {other:.1f}" for one, other in zip(ours, alone, strict=True)])
    rows = [[method, *cells] for method, *cells in zip(REQUESTS, *columns, strict=True)]
    table(["Median, in ms", "40 constructs", "1,000 constructs"], rows)
