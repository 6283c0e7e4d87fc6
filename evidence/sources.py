"""Which files are the project's, and which state they are in."""

import hashlib
import subprocess
from pathlib import Path


def output(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout.strip()


def in_git() -> bool:
    return Path(".git").exists()


def files() -> list[str]:
    """A tree from `make dist`'s tarball has no git, and lists its files in MANIFEST."""
    if in_git():
        names = output("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
        return sorted({name for name in names.split("\0") if Path(name).is_file()})
    return sorted(Path("MANIFEST").read_text().splitlines())


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def checksums(root: Path, names: list[str]) -> str:
    """As sha256sum prints them."""
    return "".join(f"{sha256(root / name)}  {name}\n" for name in names)


def digest(starts: tuple[str, ...] = ("",)) -> str:
    """Of the files whose paths have one of these starts."""
    listing = checksums(Path(), [name for name in files() if name.startswith(starts)])
    return hashlib.sha256(listing.encode()).hexdigest()


def commit() -> str:
    if not in_git():
        return "unknown"
    changed = output("git", "status", "--porcelain")
    return output("git", "rev-parse", "HEAD") + ("-dirty" if changed else "")


def same_as(revision: str, folder: str) -> bool:
    """Whether the folder is known to be as it was at that commit."""
    return in_git() and revision.isalnum() and subprocess.run(
        ["git", "diff", "--quiet", revision, "--", folder], capture_output=True).returncode == 0
