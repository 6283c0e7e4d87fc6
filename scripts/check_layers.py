"""Checks that includes point one way, as docs/development.md draws them, and that there is no
circle between files or folders.

Usage: check_layers.py [ROOT]. Prints each fault, and fails if there is one.
"""

import os.path
import re
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import NamedTuple, Optional

# From the bottom up. A folder of the core may include itself and the rows before its own.
CORE_LAYERS = [
    ["base"],
    ["cbor", "coap"],
    ["wire"],
    ["token"],
    ["oscore"],
    ["rs", "client", "as", "msg"],
    ["endpoint"],
]
# A public header counts as part of the folder that implements it. The first match decides.
PUBLIC_HEADERS = {
    "endpoint": ["*endpoint*", "device*"],
    "msg": ["msg*"],
    "rs": ["rs", "rs_*"],
    "client": ["client*", "session*"],
    "as": ["as", "as_*"],
    "token": ["error", "json_salt", "token_*"],
    "oscore": ["oscore*", "event"],
    "wire": ["profile", "wire*"],
    "coap": ["coap*"],
    "base": ["base", "parts", "port", "sizes*", "status", "version"],
}
PRODUCT = ["core", "adapters", "services", "cli"]
# These may include any part of the product, which includes none of them.
TOOLS = ["fuzz", "tests", "proofs", "examples", "bench"]
PUBLIC = "core/include/acecore/"
SHARED_ADAPTER = "adapters/host"

RANK = {f"core/{name}": rank for rank, row in enumerate(CORE_LAYERS) for name in row}
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')
DEFINITION = re.compile(r"^(static )?\w[\w *]*?\b(\w+)\([^;{}]*\)\s*^\{", re.M)
CALL = re.compile(r"(?<![\w.>])(\w+)\(")
NOT_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*\'""", re.S)


class Use(NamedTuple):
    source: str
    line: int
    target: str
    how: str = "includes"

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: {self.how} {self.target}"


Graph = dict[str, dict[str, Use]]


def sources(root: Path) -> list[str]:
    return sorted(path.relative_to(root).as_posix()
                  for top in PRODUCT + TOOLS for path in (root / top).rglob("*.[ch]"))


def includes(root: Path, files: list[str]) -> Iterator[Use]:
    """Searches as the compiler does. What it does not find is the system's, or logic."""
    known = set(files)
    for source in files:
        for number, line in enumerate((root / source).read_text().splitlines(), 1):
            if not (found := INCLUDE.match(line)):
                continue
            quoted = [os.path.dirname(source), "."] if found[1] == '"' else []
            for start in quoted + ["core/include", "core"]:
                if (target := os.path.normpath(os.path.join(start, found[2]))) in known:
                    yield Use(source, number, target)
                    break


def calls(root: Path, files: list[str]) -> Iterator[Use]:
    """The calls between the files of one folder, which a header that they share would hide."""
    code = {file: NOT_CODE.sub(lambda found: "\n" * found[0].count("\n"), (root / file).read_text())
            for file in files if file.endswith(".c")}
    homes = defaultdict(list)
    local = set()
    for file, text in code.items():
        for static, name in DEFINITION.findall(text):
            local.add((file, name))
            if not static:
                homes[os.path.dirname(file), name].append(file)
    for file, text in code.items():
        for number, line in enumerate(text.splitlines(), 1):
            for name in CALL.findall(line):
                found = homes[os.path.dirname(file), name]
                if len(found) == 1 and (file, name) not in local:
                    yield Use(file, number, found[0], f"calls {name} in")


def module(file: str) -> str:
    """A .c and its .h count as one."""
    return os.path.splitext(file)[0]


def folder(file: str) -> str:
    if file.startswith(PUBLIC):
        for name, patterns in PUBLIC_HEADERS.items():
            if any(fnmatchcase(PurePosixPath(file).stem, pattern) for pattern in patterns):
                return f"core/{name}"
    return "/".join(PurePosixPath(file).parent.parts[:2])


def top(file: str) -> str:
    return PurePosixPath(file).parts[0]


def objection(source: str, target: str) -> Optional[str]:
    """Why `source` may not include `target`, if it may not."""
    if top(source) not in PRODUCT:
        return None
    if top(target) not in PRODUCT[:PRODUCT.index(top(source)) + 1]:
        return f"{top(target)}/ is not below {top(source)}/"
    outside = top(source) != "core" or source.startswith(PUBLIC)
    if outside and top(target) == "core" and not target.startswith(PUBLIC):
        return "that is not a public header"
    here, there = folder(source), folder(target)
    if here == there:
        return None
    if top(source) == top(target) == "adapters" and there != SHARED_ADAPTER:
        return f"an adapter may include no other but {SHARED_ADAPTER}"
    if here in RANK and there in RANK and RANK[there] >= RANK[here]:
        return f"{there} is not below {here}"
    return None


def graph_of(edges: list[Use], node: Callable[[str], str]) -> Graph:
    graph: Graph = defaultdict(dict)
    for edge in edges:
        if node(edge.source) != node(edge.target):
            graph[node(edge.source)].setdefault(node(edge.target), edge)
    return dict(graph)


def shortest_circle(graph: Graph, start: str) -> list[Use]:
    ways: deque[tuple[str, list[Use]]] = deque([(start, [])])
    seen = set()
    while ways:
        node, way = ways.popleft()
        for neighbour, edge in graph.get(node, {}).items():
            if neighbour == start:
                return way + [edge]
            if neighbour not in seen:
                seen.add(neighbour)
                ways.append((neighbour, way + [edge]))
    return []


def circles(edges: list[Use], node: Callable[[str], str], kind: str) -> Iterator[str]:
    """Names every node that lies on a circle at least once."""
    graph = graph_of(edges, node)
    named: set[str] = set()
    for start in sorted(graph):
        if start not in named and (circle := shortest_circle(graph, start)):
            named.update(node(edge.source) for edge in circle)
            yield "\n    ".join([f"a circle of {kind}:", *map(str, circle)])


def faults(root: Path) -> Iterator[str]:
    files = sources(root)
    if not files:
        yield f"{root} holds no sources"
    for file in files:
        if top(file) == "core" and folder(file) not in RANK:
            yield f"{file}: has no layer; give it one in scripts/check_layers.py"
    allowed = []
    for edge in includes(root, files):
        if reason := objection(edge.source, edge.target):
            yield f"{edge}, but {reason}"
        else:
            allowed.append(edge)
    yield from circles(allowed, module, "files")
    yield from circles(list(calls(root, files)), module, "calls")
    yield from circles(allowed, folder, "folders")


def main() -> int:
    found = list(faults(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
