"""Turns CDDL files into C structs, decoders, encoders and their contracts."""

import argparse
import sys
from pathlib import Path

from emit_code import source
from emit_header import header
from emit_logic import keys, logic
from schema import Reader, SchemaError


def render(paths: list[Path]) -> dict[str, str]:
    files = {}
    for name, module in Reader(paths).modules.items():
        files.update({f"{name}_keys.h": keys(module), f"{name}.acsl": logic(module),
                      f"{name}.h": header(module), f"{name}.c": source(module)})
    return files


def outdated(files: dict[str, str], out: Path) -> list[str]:
    """The files that are missing, different, or left over from a schema that is gone."""
    present = {path.name: path.read_text(errors="replace") for path in out.glob("*.*")}
    ours = {name for name, text in present.items() if text.startswith("/* Generated from")}
    return sorted(name for name in ours | files.keys() if present.get(name) != files.get(name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cddl", nargs="+", type=Path)
    parser.add_argument("--out", required=True, type=Path, help="the folder of generated files")
    parser.add_argument("--check", action="store_true", help="fail if it is not current")
    args = parser.parse_args()
    try:
        files = render(sorted(args.cddl))
    except (SchemaError, OSError) as error:
        print(error, file=sys.stderr)
        return 2

    stale = outdated(files, args.out)
    for name in stale:
        if args.check:
            print(f"{args.out / name} is not current: run `make generate`", file=sys.stderr)
        elif name in files:
            args.out.mkdir(parents=True, exist_ok=True)
            (args.out / name).write_text(files[name])
        else:
            (args.out / name).unlink()
    return 1 if args.check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
