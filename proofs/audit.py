"""Checks that the file-by-file proofs add up to a proof of the code that ships."""

import re
import subprocess
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from wp import BY_REFERENCE, LEMMAS, PROVED_IN, Proof, dependencies, shared_lemmas

ASSUMED = re.compile(r"ace_port_\w+|mem(cpy|move|set|cmp)")
HOLES = re.compile(r"\b(admit|axiom)\b|__FRAMAC__|(requires|assumes|terminates)\s+\\false")
CONDITIONAL_LOGIC = re.compile(r'#ifdef ACE_LOGIC\n(#include "[\w/]+\.acsl"\n)+#endif')


def call_graph(file: str, work: Path) -> dict[str, set[str]]:
    """Each function that the compiler finds in the file, with those that it calls."""
    output = work / file.replace("/", "_")
    subprocess.run(["gcc", "-O0", "-fkeep-static-functions", "-fkeep-inline-functions",
                    "-fcallgraph-info", "-Icore/include", "-Icore", "-c", file,
                    "-o", str(output.with_suffix(".o"))], check=True)
    text = output.with_suffix(".ci").read_text()
    nodes = re.findall(r'node: \{ title: "([^"]+)"(.*)', text)
    graph: dict[str, set[str]] = {name: set() for name, rest in nodes if "ellipse" not in rest}
    for caller, callee in re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', text):
        graph[caller].add(callee)
    return graph


def coverage(proofs: list[Proof], work: Path) -> list[str]:
    faults = []
    graph: dict[str, set[str]] = {}
    for proof in proofs:
        own = call_graph(proof.file, work)
        graph.update(own)
        faults += [f"{proof.file}: {name} was not analysed" for name in own
                   if name.rpartition(":")[2] not in proof.functions]
    called = {callee for callees in graph.values() for callee in callees}
    faults += [f"{name} is called, but neither proved nor part of the port"
               for name in sorted(called - graph.keys()) if not ASSUMED.fullmatch(name)]
    try:
        # WP sees one file at a time, so it would miss a recursion that spans several.
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        faults.append("recursion: " + " -> ".join(cycle.args[1]))
    return faults


def lemmas(proofs: list[Proof]) -> list[str]:
    """Each lemma and hint that a file takes as given is proved in another, and not in a circle."""
    proved = {(name, proof.file) for proof in proofs for name in proof.lemmas + proof.functions}
    hints = re.findall(r"^void (\w+)\(", Path("acsl/lemmas/hints.acsl").read_text(), flags=re.M)
    homes = {**shared_lemmas(), **dict.fromkeys(hints, LEMMAS)}
    faults = [f"{name} is used, but {home} does not prove it"
              for name, home in homes.items() if (name, home) not in proved]
    uses = {home: {PROVED_IN.get(Path(path).stem, LEMMAS) for path in dependencies(home)
                   if Path(path).parent.name == "lemmas"} - {home} for home in set(homes.values())}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as cycle:
        faults.append("lemmas in a circle: " + " -> ".join(cycle.args[1]))
    return faults


def holes(paths: list[Path]) -> list[str]:
    """Whatever could make a proof empty, or the proved code differ from the compiled code."""
    faults = []
    for path in paths:
        text = path.read_text()
        annotations = " ".join(re.findall(r"/\*@.*?\*/|//@[^\n]*|__FRAMAC__", text, flags=re.S))
        faults += [f"{path}: '{hole[0]}' is not allowed" for hole in HOLES.finditer(annotations)]
        if "ACE_LOGIC" in CONDITIONAL_LOGIC.sub("", text):
            faults.append(f"{path}: ACE_LOGIC may only guard the inclusion of .acsl files")
        bare = re.sub(r"/\*.*?\*/|^#(\\\n|[^\n])*", "", text, flags=re.S | re.M)
        if path.suffix == ".acsl" and bare.strip():
            faults.append(f"{path}: an .acsl file may not hold C")
    return faults


def arguments(text: str, start: int) -> list[str]:
    """Those in the parentheses that open just before `start`."""
    found, depth = [""], 0
    for character in text[start:]:
        depth += (character in "({") - (character in ")}")
        if depth < 0:
            break
        if character == "," and depth == 0:
            found.append("")
        else:
            found[-1] += character
    return [argument.strip() for argument in found]


def references(paths: list[Path]) -> list[str]:
    """A parameter that WP keeps out of the heap must be private, and point to a caller's local."""
    names = "|".join(BY_REFERENCE)
    code = {path: re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(), flags=re.S) for path in paths}
    calls = [(path, call[1], arguments(text, call.end()))
             for path, text in code.items() for call in re.finditer(r"(\w+)\(", text)]
    declaration = re.compile(rf"(const )?ace_\w+ \*({names})")
    places = {(function, index) for _, function, given in calls
              for index, argument in enumerate(given) if declaration.fullmatch(argument)}
    faults = [f"{path}: {function} is given '{argument}' by reference"
              for path, function, given in calls for index, argument in enumerate(given)
              if (function, index) in places and not declaration.fullmatch(argument)
              and not re.fullmatch(rf"&\w+|{names}", argument)]
    stray = re.compile(rf"\b({names})\b(?!->|[,)])|&({names})\b")
    return faults + [f"{path}: '{name[0]}' is for parameters by reference only"
                     for path, text in code.items()
                     for name in (re.compile(rf"\b({names})\b") if "include" in path.parts
                                  else stray).finditer(text)]
