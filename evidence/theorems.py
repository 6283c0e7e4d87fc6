"""Joins each theorem of proofs/SOUNDNESS.md to its ACSL, its goals and its mutants."""

import re
from fnmatch import fnmatch
from pathlib import Path

import references

from .proving import total
from .stage import Data

SOUNDNESS = Path("proofs/SOUNDNESS.md")


def section(title: str) -> str:
    return SOUNDNESS.read_text().split(f"\n## {title}\n")[1].split("\n## ")[0].strip()


def claims() -> list[Data]:
    """The rows of the tables. A later table has its setting and its rules in the line above."""
    found = []
    setting, shared_rules = "", ""
    for line in section("Theorems").splitlines():
        if heading := re.fullmatch(r"(In .*) \((.*)\):", line):
            setting, shared_rules = heading.groups()
        elif re.match(r"\| [a-z]+ \|", line):
            name, claim, *rules, places = (cell.strip() for cell in line.strip("|").split("|"))
            files = [f"acsl/{rule}.acsl"
                     for rule in re.findall(r"`(\w+)`", rules[0] if rules else shared_rules)]
            found.append({"name": name, "setting": setting, "claim": claim, "rules": files,
                          "places": places})
    return found


def remarks() -> str:
    """The paragraphs that are neither a table nor the line above one."""
    return "\n\n".join(text for text in section("Theorems").split("\n\n")
                       if not text.endswith(("|", ":")))


def functions_at(places: str, proved: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """`places` names files, functions (perhaps with *), and functions in files."""
    if places == "every function":
        return proved
    chosen = []
    for first, file in re.findall(r"`([^`]+)`(?: in `([^`]+)`)?", places):
        file, name = (first, "*") if "/" in first else (file or "*", first)
        matches = [each for each in proved if fnmatch(each[0], file) and fnmatch(each[1], name)]
        if not matches:
            raise LookupError(f"{SOUNDNESS}: nothing that was proved matches {first}")
        chosen += matches
    return list(dict.fromkeys(chosen))


def contract_in(file: Path, name: str) -> Data | None:
    """A theorem in proofs/ is a program, so it is shown with its body."""
    text = file.read_text()
    contract = references.find_contract(text, name)
    if not contract:
        return None
    last = re.compile(r"\n\}" if file.match("proofs/*.c") else r"\)(?=\s*([{;]|ACE_CHECK))")
    end = next(last.finditer(references.without_comments(text), contract.end())).end()
    return {"function": name, "file": str(file), "text": text[contract.start():end],
            "line": text.count("\n", 0, contract.start()) + 1}


def contract(file: str, name: str) -> Data:
    for candidate in [Path(file), *Path("core").rglob("*.h"), *Path("proofs").glob("*.h")]:
        if found := contract_in(candidate, name):
            return found
    raise LookupError(f"{file}: {name} has no contract")


def contracts(theorem: str, functions: list[tuple[str, str]]) -> list[Data]:
    """Those with a clause that bears the theorem's name come first."""
    return sorted((contract(*each) for each in functions),
                  key=lambda found: f" {theorem}:" not in found["text"])


def definitions() -> dict[str, references.Location]:
    """Of each predicate and logic function whose name no other has."""
    found: dict[str, list[references.Location]] = {}
    for path in [*Path("acsl").glob("*.acsl"), *Path("core").rglob("*.*"),
                 *Path("proofs").glob("*.h")]:
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if defined := re.match(r"(?:/\*@)?\s*(?:predicate|logic \w+) (\w+)[({]", line):
                found.setdefault(defined[1], []).append(references.Location(str(path), number))
    return {name: places[0] for name, places in found.items() if len(places) == 1}


def by_function(run: Data) -> dict[tuple[str, str], Data]:
    return {(file["file"], name): tally
            for file in run["files"] for name, tally in file["functions"].items()}


def joined(runs: list[Data], mutants: list[Data]) -> list[Data]:
    tallies = {str(run["bits"]): by_function(run) for run in runs}
    proved = list(by_function(runs[0]))
    theorems: Data = {}
    for claim in claims():
        functions = functions_at(claim["places"], proved)
        name = claim["name"]
        theorem = theorems.setdefault(name, {
            "name": name, "parts": [],
            "mutants": [mutant for mutant in mutants if mutant["theorem"] == name]})
        theorem["parts"].append({
            **claim, "functions": len(functions),
            "contracts": [] if functions is proved else contracts(name, functions),
            "proofs": {bits: total([tally[each] for each in functions])
                       for bits, tally in tallies.items()}})
    return list(theorems.values())
