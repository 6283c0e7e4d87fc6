"""Turns CDDL files into C structs, decoders, encoders and their contracts."""

import argparse
import sys
from pathlib import Path

from emit_code import source
from emit_header import header
from emit_logic import keys, logic, public_keys
from schema import Module, Reader, SchemaError


def render(modules: dict[str, Module], out: Path, public: Path) -> dict[Path, str]:
    files = {public: public_keys(list(modules.values()))}
    for name, module in modules.items():
        files.update({out / f"{name}_keys.h": keys(module), out / f"{name}.acsl": logic(module),
                      out / f"{name}.h": header(module), out / f"{name}.c": source(module)})
    return files


def outdated(files: dict[Path, str], out: Path) -> list[Path]:
    """The files that are missing, different, or left over from a schema that is gone."""
    present = {path: path.read_text(errors="replace")
               for path in [*out.glob("*.*"), *files] if path.exists()}
    ours = {path for path, text in present.items() if text.startswith("/* Generated from")}
    return sorted(path for path in ours | files.keys() if present.get(path) != files.get(path))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cddl", nargs="+", type=Path)
    parser.add_argument("--out", required=True, type=Path, help="the folder of generated files")
    parser.add_argument("--keys", required=True, type=Path, help="the public header of the keys")
    parser.add_argument("--check", action="store_true", help="fail if it is not current")
    args = parser.parse_args()
    try:
        files = render(Reader(sorted(args.cddl)).modules, args.out, args.keys)
    except (SchemaError, OSError) as error:
        print(error, file=sys.stderr)
        return 2

    stale = outdated(files, args.out)
    for path in stale:
        if args.check:
            print(f"{path} is not current: run `make generate`", file=sys.stderr)
        elif path in files:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(files[path])
        else:
            path.unlink()
    return 1 if args.check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
