"""Prints the core's footprint on a Cortex-M4, without the crypto port."""

import argparse
import json
import re
import subprocess
import sys
import zlib
from functools import cache
from pathlib import Path

from builds import BUILDS, PARTS, Build

GCC = ["arm-none-eabi-gcc", "-std=c99", "-mcpu=cortex-m4", "-mthumb", "-Os", "-ffunction-sections",
       "-fdata-sections"]
# What the core may leave to the platform. These use no stack of the core's making.
OUTSIDE = re.compile(r"ace_port_\w+|mem(cpy|move|set|cmp)")
COLUMNS = ["flash", "with -flto", "stack", "state", "work", "per client"]


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


@cache
def compiled(source: Path, work: Path, switches: tuple[str, ...], how: str) -> Path:
    output = work / f"core-{zlib.crc32(' '.join((*switches, how)).encode()):08x}.o"
    run(*GCC, *switches, how, "-c", source, "-o", output)
    return output


def switches_of(build: Build) -> tuple[str, ...]:
    return (*(f"-DACE_WITH_{part}={int(part in build.parts)}" for part in PARTS),
            f"-DACE_BASIC_CBOR={int(build.has_basic_cbor)}")


def flash(core: Path, calls: list[str], image: Path, *flags: str) -> int:
    """Code and constants after the linker has dropped what the calls do not reach."""
    kept = [f"-Wl,--require-defined={name}" for name in calls]
    run(*GCC, *flags, "-nostdlib", core, "-lgcc", *kept, f"-Wl,-e,{calls[0]}", "-Wl,--gc-sections",
        "-Wl,--unresolved-symbols=ignore-all", "-o", image)
    sections = dict(re.findall(r"^(\.\w+) +(\d+)", run("arm-none-eabi-size", "-A", image), re.M))
    if int(sections.get(".data", 0)) or int(sections.get(".bss", 0)):
        sys.exit(f"{image} has variables of its own")
    return int(sections[".text"]) + int(sections.get(".rodata", 0))


def deepest(graph: Path, calls: list[str]) -> list[tuple[str, int]]:
    """The chain of calls that needs the most stack, with each function's frame."""
    text = graph.read_text()
    frames = {name: int(size) for name, size in
              re.findall(r'title: "([^"]+)" label: "[^"]*?(\d+) bytes \(static\)', text)}
    edges = re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', text)

    @cache
    def chain(name: str) -> list[tuple[str, int]]:
        if name not in frames and not OUTSIDE.fullmatch(name):
            sys.exit(f"{graph}: the stack of {name} is not known")
        below = [chain(callee) for caller, callee in edges if caller == name]
        return [(name.rpartition(":")[2], frames.get(name, 0))] + max(below, key=total, default=[])

    return max(map(chain, calls), key=total)


def total(chain: list[tuple[str, int]]) -> int:
    return sum(size for _, size in chain)


def memory(build: Build, source: Path, work: Path) -> list[int]:
    probe = work / "memory.c"
    probe.write_text(f'#include "acecore.h"\nconst uint32_t sizes[] = {{1 + {build.state}, '
                     f"1 + {build.work}, 1 + {build.per_client}}};\n")
    assembly = run(*GCC, "-I", source.parent, "-S", probe, "-o", "-")
    return [int(size) - 1 for size in re.findall(r"\.word\s+(\d+)", assembly)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="acecore.c")
    parser.add_argument("work", type=Path)
    parser.add_argument("--why", help="list the functions of the builds whose names hold this")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)

    print("| Bytes | " + " | ".join(COLUMNS) + " |\n|---|" + "--:|" * len(COLUMNS))
    missed, rows = [], []
    for build in (build for build in BUILDS if (args.why or "") in build.name):
        core = compiled(args.source, args.work, switches_of(build), "-fcallgraph-info=su")
        for_lto = compiled(args.source, args.work, switches_of(build), "-flto")
        calls = [f"ace_{name}" for name in build.calls.split()]
        image = args.work / "image.elf"
        chain = deepest(core.with_suffix(".ci"), calls)
        row = dict(zip(COLUMNS, [flash(core, calls, image),
                                 flash(for_lto, calls, args.work / "lto.elf", "-flto=auto"),
                                 total(chain), *memory(build, args.source, args.work)]))
        print(f"| {build.name} | " + " | ".join(f"{size:,}" for size in row.values()) + " |")
        rows.append({"name": build.name, "bytes": row, "targets": build.limits})
        missed += [f"{build.name}: {name} is {row[name]:,}, over the target of {limit:,}"
                   for name, limit in build.limits.items() if row[name] > limit]
        if args.why:
            print(run("arm-none-eabi-nm", "--size-sort", "--radix=d", image),
                  " > ".join(f"{name} {size}" for name, size in chain))
    print("", *missed, sep="\n")
    (args.work / "footprint.json").write_text(json.dumps({"compiler": GCC, "builds": rows}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
