"""Replays, measures and minimises corpus/."""

import shutil
from pathlib import Path

import afl
import corpus
import findings
import measure
from workspace import ROOT, Workspace

MOST_BYTES = 2_000_000
LEAST_LINES, LEAST_BRANCHES = 95, 90


def corpus_size() -> int:
    return sum(path.stat().st_size for path in (ROOT / "corpus").rglob("*") if path.is_file())


def replay_one(work: Workspace, harness: str) -> tuple[int, bool]:
    inputs = corpus.read(corpus.home(harness)) | corpus.seeds(work, harness)
    files = corpus.unpack(inputs, work.folder / "replayed" / harness)
    output = work.replay("replay", harness, files) if files else "It has no inputs."
    if output is not None:
        print(f"{harness} FAILED\n{output[max(0, output.rfind('Running ')):]}")
    return len(files), output is None


def replay(work: Workspace, harnesses: list[str]) -> bool:
    results = [replay_one(work, harness) for harness in harnesses]
    packed = {path.parent.name for path in ROOT.glob(f"corpus/*/{corpus.PACK}")}
    orphans = packed - set(work.harnesses("replay"))
    for name in orphans:
        print(f"corpus/{name} belongs to no harness")
    print(f"Replayed {sum(count for count, _ in results)} inputs of {len(harnesses)} harnesses; "
          f"corpus/ has {corpus_size():,} bytes, and must stay under {MOST_BYTES:,}")
    return all(passed for _, passed in results) and not orphans and corpus_size() < MOST_BYTES


def profile_one(work: Workspace, harness: str) -> list[Path]:
    files = corpus.unpack(corpus.read(corpus.home(harness)), work.folder / "replayed" / harness)
    raw = work.folder / "replayed" / f"{harness}.profraw"
    if work.replay("coverage", harness, files, profile=raw) is not None:
        raise SystemExit(f"{harness} fails on its corpus: run `make fuzz-replay`")
    return [raw] if files else []


def coverage(work: Workspace, harnesses: list[str]) -> bool:
    """Of corpus/ alone, without the seeds or a campaign's queue."""
    profile = measure.merge([raw for harness in harnesses for raw in profile_one(work, harness)],
                            work.folder / "corpus.profdata")
    for folder in ("services/transport", "adapters/ini", "adapters/sqlite", "core"):
        print(f"{folder}/: {measure.coverage(work, profile, folder)}")
    listing = work.folder / "coverage.txt"
    listing.write_text(measure.llvm_cov(work, profile, "", "show", "-show-branches=count"))
    print(f"core/ needs {LEAST_LINES}% and {LEAST_BRANCHES}%. Each line is in {listing}")
    core = measure.coverage(work, profile, "core")
    return (measure.percent(core.lines) >= LEAST_LINES
            and measure.percent(core.branches) >= LEAST_BRANCHES)


def cover(features: dict[bytes, set[str]]) -> set[bytes]:
    """For each feature, the rarest first, the shortest input that has it."""
    holders: dict[str, list[bytes]] = {}
    for data in sorted(features, key=lambda data: (len(data), data)):
        for feature in features[data]:
            holders.setdefault(feature, []).append(data)
    chosen, covered = set(), set()
    for feature in sorted(holders, key=lambda feature: (len(holders[feature]), feature)):
        if feature not in covered:
            chosen.add(holders[feature][0])
            covered |= features[holders[feature][0]]
    return chosen


def minimise_one(work: Workspace, harness: str) -> None:
    folder = work.folder / "minimising"
    shutil.rmtree(folder, ignore_errors=True)
    files = corpus.unpack(corpus.known(work, harness) - {b""}, folder / "in")
    if findings.failing_among(work, harness, files):
        raise SystemExit(f"{harness} fails on some of its inputs: run `make fuzz`")
    edges = afl.edges(work, harness, folder / "in", folder / "edges")
    chosen = cover({path.read_bytes(): edges[path.name] for path in files})
    corpus.pack(chosen, corpus.home(harness))
    print(f"{harness}: kept {len(chosen)} of {len(files)} inputs", flush=True)


def minimise(work: Workspace, harnesses: list[str]) -> bool:
    for harness in harnesses:
        minimise_one(work, harness)
    return corpus_size() < MOST_BYTES
