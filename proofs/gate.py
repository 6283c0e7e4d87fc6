"""Fails unless every goal of every function in core/ and proofs/ is proved."""

import argparse
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import audit
import wp


def sources(*patterns: str) -> list[Path]:
    return sorted(path for folder in ("core", "acsl", "proofs") for pattern in patterns
                  for path in Path(folder).rglob(pattern))


def prove_all(files: list[str], work: Path, quick: bool, bits: int,
              least: bool) -> list[wp.Proof]:
    passes = wp.PASSES[:-1] if quick else wp.PASSES
    cache = ["-wp-cache", "update", "-wp-cache-dir", str(work / "cache")]
    (work / "cache").mkdir(exist_ok=True)
    options = cache if quick else ["-wp-cache", "none"]
    # The largest first, so that no core idles at the end.
    files = sorted(files, key=os.path.getsize, reverse=True)
    proofs = []
    # WP spends some of its time waiting on its provers' polling, so run three for two cores.
    with ThreadPoolExecutor(3 * len(os.sched_getaffinity(0)) // 2) as pool:
        runs = [pool.submit(wp.prove, file, work, passes, options, bits, least) for file in files]
        for done in as_completed(runs):
            proof = done.result()
            print(f"{'FAILED' if proof.failures else 'proved'} {proof.file}: {proof.goals} goals, "
                  f"{proof.seconds:.0f} s", *proof.failures, sep="\n  ", flush=True)
            proofs.append(proof)
    return proofs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="prove only these, and skip the audit")
    parser.add_argument("--work", type=Path, default=Path("build/proofs"))
    parser.add_argument("--quick", action="store_true",
                        help="while editing: short timeouts, and remember each goal's result")
    parser.add_argument("--bits", type=int, choices=wp.MACHINES, default=32)
    parser.add_argument("--least", action="store_true", help="with each limit at its lower bound")
    args = parser.parse_args()

    started = time.monotonic()
    wp.configure(args.work)
    files = args.files or [str(path) for path in sources("*.c")]
    proofs = prove_all(files, args.work, args.quick, args.bits, args.least)
    faults = [f"{proof.file} is not proved" for proof in proofs if proof.failures]
    if not args.files:
        faults += audit.coverage(proofs, args.work) + audit.holes(sources("*.[ch]", "*.acsl"))
        faults += audit.references(sources("*.[ch]")) + audit.lemmas(proofs)
    if faults:
        print("The proofs FAILED:", *faults, sep="\n  ", file=sys.stderr)
        return 1
    print(f"Proved all {sum(proof.goals for proof in proofs)} goals of "
          f"{sum(len(proof.functions) for proof in proofs)} functions in {len(proofs)} files, "
          f"in {time.monotonic() - started:.0f} s.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
