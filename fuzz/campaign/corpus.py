"""Sets of inputs. corpus/HARNESS/inputs.b64 has one on each line; any other file there is one."""

import base64
import hashlib
import shutil
from pathlib import Path
from typing import Iterable

from workspace import ROOT, Workspace

PACK = "inputs.b64"


def name(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def read(folder: Path) -> set[bytes]:
    inputs = set()
    for path in folder.glob("*"):
        if path.name == PACK:
            inputs |= {base64.b64decode(line) for line in path.read_text().split()}
        else:
            inputs.add(path.read_bytes())
    return inputs


def pack(inputs: Iterable[bytes], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / PACK).write_bytes(b"".join(base64.b64encode(data) + b"\n" for data in sorted(inputs)))


def unpack(inputs: Iterable[bytes], folder: Path) -> list[Path]:
    """Makes the inputs the only files of the folder."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for data in inputs:
        (folder / name(data)).write_bytes(data)
    return sorted(folder.iterdir())


def home(harness: str) -> Path:
    return ROOT / "corpus" / harness


def seeds(work: Workspace, harness: str) -> set[bytes]:
    return read(work.folder / "generated/seeds" / harness) | read(work.folder / "seeds" / harness)


def known(work: Workspace, harness: str) -> set[bytes]:
    """The seeds, the corpus, and what campaigns have added."""
    return seeds(work, harness) | read(home(harness)) | read(work.state(harness) / "queue")
