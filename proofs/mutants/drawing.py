"""Draws faults at random from the statements of core/, as clang parses them."""

import json
import random
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

Node = dict[str, Any]
Span = tuple[int, int]

INCLUDES = ["-Icore/include", "-Icore"]
OPERATORS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "==", "&&": "||",
             "||": "&&", "+": "-", "-": "+", "*": "+", "/": "%", "%": "/", "&": "|", "|": "&",
             "^": "|", "<<": ">>", ">>": "<<", "+=": "-=", "-=": "+=", "/=": "%="}
# Which child is the condition.
CONDITIONS = {"IfStmt": 0, "WhileStmt": 0, "ConditionalOperator": 0, "ForStmt": 2}
NOT_DROPPED = {"DeclStmt", "NullStmt", "CompoundStmt", "ForStmt", "WhileStmt", "SwitchStmt",
               "IfStmt", "CaseStmt", "DefaultStmt", "LabelStmt"}


@dataclass(frozen=True)
class Fault:
    file: str
    function: str
    line: int
    kind: str
    start: int
    old: str
    new: str

    def planted(self, source: str) -> str:
        return source[:self.start] + self.new + source[self.start + len(self.old):]

    def __str__(self) -> str:
        old, new = (" ".join(text.split()) for text in (self.old, self.new))
        return f"{self.file} {self.function}: {old} => {new}"


def past_parentheses(source: str, at: int) -> int:
    depth = 0
    for end in range(at, len(source)):
        depth += (source[end] == "(") - (source[end] == ")")
        if depth == 0:
            return end + 1
    return at


def span(node: Node, source: str) -> Span | None:
    """Where the node is written. A macro counts with its arguments."""
    begin, end = (node.get("range", {}).get(side, {}) for side in ("begin", "end"))
    first, last = (place.get("expansionLoc", place) for place in (begin, end))
    if "offset" not in first or "offset" not in last:
        return None
    stop = last["offset"] + last["tokLen"]
    if "expansionLoc" in end and source[stop] == "(":
        stop = past_parentheses(source, stop)
    return first["offset"], stop


def negated(node: Node, source: str) -> Iterator[tuple[Span, str]]:
    if node["kind"] in CONDITIONS and (at := span(node["inner"][CONDITIONS[node["kind"]]], source)):
        yield at, f"!({source[at[0]:at[1]]})"


def other_operator(node: Node, source: str) -> Iterator[tuple[Span, str]]:
    if node.get("opcode") not in OPERATORS or len(node["inner"]) != 2:
        return
    left, right = (span(side, source) for side in node["inner"])
    if left and right and source[left[1]:right[0]].strip() == node["opcode"]:
        between = source[left[1]:right[0]].replace(node["opcode"], OPERATORS[node["opcode"]])
        yield (left[0], right[1]), source[left[0]:left[1]] + between + source[right[0]:right[1]]


def other_constant(node: Node, source: str) -> Iterator[tuple[Span, str]]:
    is_named = node.get("referencedDecl", {}).get("kind") == "EnumConstantDecl"
    at = span(node, source)
    if at and (is_named or node["kind"] in ("IntegerLiteral", "CharacterLiteral")):
        text = source[at[0]:at[1]]
        if re.fullmatch(r"\w+|'.'", text):
            yield at, {"true": "false", "false": "true"}.get(text, f"({text} + 1)")


def dropped(node: Node, source: str) -> Iterator[tuple[Span, str]]:
    first = {"CompoundStmt": 0, "IfStmt": 1, "ForStmt": 4, "WhileStmt": 1}.get(node["kind"])
    for statement in [] if first is None else node.get("inner", [])[first:]:
        if statement.get("kind") not in NOT_DROPPED and (at := span(statement, source)):
            yield at, "(void)0"


def swapped(node: Node, source: str) -> Iterator[tuple[Span, str]]:
    arguments = node["inner"][1:] if node["kind"] == "CallExpr" else []
    for index, one in enumerate(arguments):
        for other in arguments[index + 1:]:
            a, b = span(one, source), span(other, source)
            if a and b and a[1] < b[0] and one["type"]["qualType"] == other["type"]["qualType"]:
                yield (a[0], b[1]), source[b[0]:b[1]] + source[a[1]:b[0]] + source[a[0]:a[1]]


KINDS = {"negated condition": negated, "changed operator": other_operator,
         "changed constant": other_constant, "dropped statement": dropped,
         "swapped argument": swapped}


def nodes_in(node: Node) -> Iterator[Node]:
    if "kind" in node:
        yield node
    for child in node.get("inner", []):
        yield from nodes_in(child)


def bodies(file: str, source: str) -> Iterator[tuple[str, Node]]:
    """Of the functions that the file itself defines."""
    run = subprocess.run(["clang", "-fsyntax-only", "-Xclang", "-ast-dump=json", *INCLUDES, file],
                         check=True, text=True, stdout=subprocess.PIPE)
    for node in json.loads(run.stdout)["inner"]:
        last = node.get("inner", [{}])[-1]
        is_here = source.startswith(node.get("name", "?") + "(", node["loc"].get("offset", 0))
        if node["kind"] == "FunctionDecl" and last.get("kind") == "CompoundStmt" and is_here:
            yield node["name"], last


@cache
def faults_in(file: str) -> list[Fault]:
    source = Path(file).read_text()
    found = [Fault(file, name, source.count("\n", 0, start) + 1, kind, start,
                   source[start:end], new)
             for name, body in bodies(file, source) for node in nodes_in(body)
             for kind, changes in KINDS.items() for (start, end), new in changes(node, source)]
    return [fault for fault in dict.fromkeys(found) if fault.old != fault.new]


def machine_code(file: str, source: str) -> str | None:
    """What gcc makes of it for speed and for size, or None if it is not valid C."""
    flags = ["-std=c11", "-S", "-o", "-", "-Werror=return-type", "-Werror=uninitialized",
             "-Werror=maybe-uninitialized", f"-I{Path(file).parent}", *INCLUDES, "-x", "c", "-"]
    runs = [subprocess.run(["gcc", level, *flags], input=source, text=True, capture_output=True)
            for level in ("-O2", "-Os")]
    if any(run.returncode != 0 for run in runs):
        return None
    return re.sub(r"\.L[A-Z]*\d+", ".L", "".join(run.stdout for run in runs))


def drawn(seed: int) -> Iterator[Fault]:
    """Each line that can be changed is as likely as any other, and so is each kind on that line."""
    chance = random.Random(seed)
    lines = [(str(path), number + 1) for path in sorted(Path("core").rglob("*.c"))
             for number in range(path.read_text().count("\n"))]
    chance.shuffle(lines)
    for file, line in lines:
        there = [fault for fault in faults_in(file) if fault.line == line]
        if there:
            kind = chance.choice(sorted({fault.kind for fault in there}))
            yield chance.choice([fault for fault in there if fault.kind == kind])
