"""Writes the pack: the pages, a copy of the sources to link to, the data and the checksums."""

import json
import posixpath
import shutil
from functools import partial
from pathlib import Path

import jinja2

from . import markup, sources, theorems
from .stage import Data

TEMPLATES = Path(__file__).with_name("templates")
# Each page with its title, and the stages without which it has nothing to show.
PAGES: dict[str, tuple[str, list[str]]] = {
    "index": ("Summary", []),
    "theorems": ("Theorems", ["proofs32", "proofs64"]),
    "requirements": ("Requirements", ["tests"]),
    "options": ("Options", ["tests"]),
    "proofs": ("Proof runs", ["proofs32", "proofs64", "least", "smoke", "mutants"]),
    "tests": ("Tests", ["tests"]),
    "fuzzing": ("Fuzzing", ["fuzzing"]),
    "build": ("Build", ["build"]),
}
C_LIKE = (".c", ".h", ".acsl")
SHOWN = (*C_LIKE, ".cddl", ".md", ".py", ".toml", ".jsonl", ".drv", ".mk", ".txt", "Makefile")


def percent(count: list[int]) -> str:
    """Rounded down, so that 100% means all."""
    return f"{1000 * count[0] // count[1] / 10:.1f}%" if count[1] else "–"


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds < 100 else f"{seconds / 60:.1f} min"


def environment() -> jinja2.Environment:
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True,
                                   undefined=jinja2.StrictUndefined, trim_blocks=True,
                                   lstrip_blocks=True)
    templates.filters.update(number="{:,}".format, percent=percent, duration=duration,
                             inline=markup.inline)
    return templates


class Site:
    def __init__(self, evidence: Data, folder: Path) -> None:
        self.folder, self.templates = folder, environment()
        self.files = {name for name in sources.files() if name.endswith(SHOWN)}
        self.data = {name: stage["data"] for name, stage in evidence["stages"].items()}
        self.evidence, self.definitions = evidence, theorems.definitions()

    def page_of(self, root: str, file: str) -> str:
        """A folder leads to its README, and what is not copied to the list of what is."""
        for candidate in (file, f"{file}/README.md"):
            if candidate in self.files:
                return f"{root}source/{candidate}.html"
        return f"{root}source/index.html"

    def definition_of(self, root: str, name: str) -> str | None:
        place = self.definitions.get(name)
        return f"{self.page_of(root, place.file)}#L{place.line}" if place else None

    def page(self, path: str, template: str, title: str, **more: object) -> None:
        root = "../" * path.count("/")
        page_of = partial(self.page_of, root)
        text = self.templates.get_template(f"{template}.html").render(
            evidence=self.evidence, data=self.data, pages=PAGES, path=path, root=root, title=title,
            source=page_of, markdown=partial(markup.rendered, page_of=page_of),
            highlighted=partial(markup.highlighted, address_of=partial(self.definition_of, root)),
            **more)
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(text)

    def source_page(self, file: str) -> None:
        text = Path(file).read_text().rstrip("\n")
        covered = self.data["tests"].get("coverage", {}).get("files", {}).get(file)
        self.page(f"source/{file}.html", "source", file, text=text, covered=covered,
                  is_c=file.endswith(C_LIKE))

    def write(self) -> None:
        for name, (title, needs) in PAGES.items():
            whole = all(self.data[stage] for stage in needs)
            self.page(f"{name}.html", name if whole else "missing", title)
        folders: dict[str, list[str]] = {}
        for file in sorted(self.files):
            self.source_page(file)
            folders.setdefault(posixpath.dirname(file), []).append(file)
        self.page("source/index.html", "sources", "Source", folders=folders)
        for asset in ("style.css", "filter.js"):
            shutil.copy(TEMPLATES / asset, self.folder)


def write(evidence: Data, logs: list[Path], folder: Path) -> None:
    (folder / "logs").mkdir(parents=True)
    for log in logs:
        shutil.copy(log, folder / "logs")
    (folder / "evidence.json").write_text(json.dumps(evidence, indent=1))
    if bill := evidence["stages"]["build"]["data"].get("bom"):
        (folder / "bom.cdx.json").write_text(json.dumps(bill, indent=1))
    Site(evidence, folder).write()
    names = sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())
    (folder / "SHA256SUMS").write_text(sources.checksums(folder, names))
