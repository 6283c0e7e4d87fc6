"""Reads the subset of CDDL (RFC 8610) that spec/ is written in."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional, Union

from lark import Lark, Token, Tree, UnexpectedInput

GRAMMAR = r"""
    start: rule*
    rule: NAME "=" (INT | map | array | choice)
    map: "{" (member ","?)+ [rest ","?] "}"
    member: [OPTIONAL] "&" "(" NAME ":" (INT | constant) ")" "=>" choice
    constant: NAME
    rest: "*" NAME "=>" NAME
    array: "[" (element ","?)+ "]"
    element: [OPTIONAL] NAME ":" choice
    choice: _single ("/" _single)*
    _single: NAME | list | any_map
    list: "[" REPEAT choice "]"
    any_map: "{" rest "}"

    OPTIONAL: "?"
    REPEAT: "*" | "+"
    NAME: /[a-z]([a-z0-9_-]*[a-z0-9])?/
    INT: /-?(0|[1-9][0-9]*)/
    %ignore /\s+/
    %ignore /;[^\n]*/
"""

ANY = "UINT NINT BYTES TEXT ARRAY MAP TAG FLOAT BOOL NULL OTHER".split()
PRELUDE = {
    "uint": ["UINT"], "nint": ["NINT"], "int": ["UINT", "NINT"],
    "float": ["FLOAT"], "number": ["UINT", "NINT", "FLOAT"],
    "bstr": ["BYTES"], "bytes": ["BYTES"], "tstr": ["TEXT"], "text": ["TEXT"],
    "bool": ["BOOL"], "null": ["NULL"], "nil": ["NULL"], "any": ANY,
}
RESERVED = set("""valid auto bool break case char const continue default do double else enum extern
    false float for goto if inline int long register restrict return short signed sizeof static
    struct switch true typedef union unsigned void volatile while""".split())

MAX_FIELDS = 23  # so that an encoder can count them in a map's first byte

Node = Tree[Token]


class SchemaError(Exception):
    """Its text starts with the file and line at fault."""


@dataclass
class Type:
    kinds: list[str]
    elements: Optional[list[str]] = None  # the kinds in `[* T]` or `[+ T]`
    non_empty: bool = False
    record: Optional["Record"] = None


@dataclass
class Field:
    name: str
    key: int
    optional: bool
    type: Type


@dataclass
class Record:
    """A map with integer keys, or an array, whose keys are its indices."""
    name: str
    module: str
    kind: str
    fields: list[Field]
    closed: bool


@dataclass
class Module:
    name: str
    constants: dict[str, int] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


def c_name(name: object) -> str:
    return str(name).replace("-", "_")


def subtrees(node: Node) -> list[Node]:
    return [child for child in node.children if isinstance(child, Tree)]


def tokens(node: Node) -> dict[str, Token]:
    return {child.type: child for child in node.children if isinstance(child, Token)}


class Reader:
    """Resolves the rules of several files, which share one namespace."""

    def __init__(self, paths: list[Path]) -> None:
        self.rules: dict[str, tuple[Path, Node]] = {}
        self.types: dict[str, Optional[Type]] = {name: Type(k) for name, k in PRELUDE.items()}
        self.modules = {path.stem: Module(path.stem) for path in paths}
        parser = Lark(GRAMMAR, parser="lalr", propagate_positions=True)
        for path in paths:
            self.collect(path, parser)
        for name, (path, rule) in self.rules.items():
            if "INT" in tokens(rule):
                self.modules[path.stem].constants[name] = self.integer(path, rule)
            else:
                self.resolve(path, rule, name)

    def collect(self, path: Path, parser: Lark) -> None:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        try:
            tree = parser.parse(text)
        except UnexpectedInput as error:
            raise SchemaError(f"{path}:{error.line}: unsupported or malformed CDDL:\n"
                              + error.get_context(text).rstrip()) from None
        for rule in subtrees(tree):
            name = c_name(tokens(rule)["NAME"])
            if name in self.rules or name in PRELUDE:
                raise self.error(path, rule, f"'{name}' is defined twice")
            self.rules[name] = (path, rule)

    @staticmethod
    def error(path: Path, node: Node, cause: str) -> SchemaError:
        return SchemaError(f"{path}:{node.meta.line}: {cause}")

    def integer(self, path: Path, node: Node) -> int:
        value = int(tokens(node)["INT"])
        if abs(value) >= 2**31:
            raise self.error(path, node, f"{value} does not fit in 32 bits")
        return value

    def key(self, path: Path, member: Node) -> int:
        if "INT" in tokens(member):
            return self.integer(path, member)
        name = c_name(tokens(subtrees(member)[0])["NAME"])
        if name not in self.rules or "INT" not in tokens(self.rules[name][1]):
            raise self.error(path, member, f"'{name}' is not a constant")
        return self.integer(*self.rules[name])

    def resolve(self, path: Path, user: Node, name: str) -> Type:
        if name not in self.types:
            if name not in self.rules or "INT" in tokens(self.rules[name][1]):
                raise self.error(path, user, f"'{name}' is not a supported type")
            home, rule = self.rules[name]
            body = subtrees(rule)[0]
            self.types[name] = None
            self.types[name] = (self.choice(home, body) if body.data == "choice"
                                else self.record(home, name, body))
        resolved = self.types[name]
        if resolved is None:
            raise self.error(path, user, f"'{name}' contains itself")
        return resolved

    def record(self, path: Path, name: str, node: Node) -> Type:
        record = Record(name, path.stem, str(node.data).upper(), [], closed=True)
        for index, entry in enumerate(subtrees(node)):
            if entry.data == "rest":
                self.check_rest(path, entry)
                record.closed = False
                continue
            new = Field(c_name(tokens(entry)["NAME"]),
                        self.key(path, entry) if entry.data == "member" else index,
                        "OPTIONAL" in tokens(entry), self.choice(path, subtrees(entry)[-1]))
            if new.name in RESERVED:
                raise self.error(path, entry, f"'{new.name}' cannot name a field in C")
            if abs(new.key) >= 2**15:
                raise self.error(path, entry, f"the key of '{new.name}' does not fit in 16 bits")
            if any(old.name == new.name or old.key == new.key for old in record.fields):
                raise self.error(path, entry, f"the name or key of '{new.name}' is taken")
            if record.kind == "ARRAY" and any(old.optional for old in record.fields):
                raise self.error(path, entry, "only an array's last element may be optional")
            if len(record.fields) == MAX_FIELDS:
                raise self.error(path, entry, f"a rule has at most {MAX_FIELDS} fields")
            record.fields.append(new)
        self.modules[path.stem].records.append(record)
        return Type([record.kind], record=record)

    def check_rest(self, path: Path, node: Node) -> None:
        if [str(name) for name in node.children] != ["label", "any"]:
            raise self.error(path, node, "the only supported wildcard is '* label => any'")

    def choice(self, path: Path, node: Node) -> Type:
        options = [self.single(path, node, child) for child in node.children]
        if len(options) == 1:
            return options[0]
        kinds = [kind for option in options for kind in option.kinds]
        if len(set(kinds)) < len(kinds) or any(option.record for option in options):
            raise self.error(path, node, "a choice takes distinct types, and no map or array rule")
        listed = next((option for option in options if option.elements), Type([]))
        return Type(kinds, listed.elements, listed.non_empty)

    def single(self, path: Path, parent: Node, node: Union[Token, Node]) -> Type:
        if not isinstance(node, Tree):
            return self.resolve(path, parent, c_name(node))
        if node.data == "any_map":
            self.check_rest(path, subtrees(node)[0])
            return Type(["MAP"])
        element = self.choice(path, subtrees(node)[0])
        if element.record or element.elements:
            raise self.error(path, node, "a list takes only plain elements")
        return Type(["ARRAY"], element.kinds, tokens(node)["REPEAT"] == "+")
