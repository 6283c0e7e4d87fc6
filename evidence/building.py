"""Builds what ships, and records its footprint, its parts, and the tools and flags."""

import json
import os
import platform
import re
from pathlib import Path

from . import bom, coverage
from .sources import output
from .stage import Data, Job

TOOLS = ("frama-c-base why3 cvc5 z3 cvc4 gcc-12 gcc-arm-none-eabi clang clang-tidy afl++ check "
         "python3 python3-pytest qemu-system-arm openssl valgrind cppcheck")
FLAGS = {
    "The core": "$(CORE_FLAGS) $(WARNINGS) $(CFLAGS)",
    "The adapters and the command": "$(HOST_FLAGS) $(WARNINGS) $(CFLAGS)",
    "Added for the tests": "$(SANITIZE)",
    "Added for coverage, with clang in place of gcc": coverage.FLAGS,
    "The 32-bit tests": "-m32 $(SANITIZE_32)",
    "The fuzzers": "$(FUZZ_CC_afl)",
}


def expanded(text: str) -> str:
    return output("make", "-s", f"--eval=expanded:;@echo '{text}'", "expanded")


def tools() -> dict[str, str]:
    listed = output("dpkg-query", "--show", *TOOLS.split())
    versions = dict(re.findall(r"^([^:\s]+)\S*\t(.*)", listed, re.M))
    peers = {"aiocoap": ("tests/interop/requirements.txt", r"aiocoap==(\S+)"),
             "Californium": ("tests/interop/californium/pom.xml", r"<californium.version>([^<]+)")}
    return versions | {name: re.findall(pattern, Path(file).read_text())[0]
                       for name, (file, pattern) in peers.items()}


def machine() -> str:
    model = re.findall(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    return (f"{len(os.sched_getaffinity(0))} cores of {model[0] if model else platform.machine()}, "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}")


def configuration(header: Path) -> dict[str, str]:
    """The settings that a build may change, as the proofs and the tests have them."""
    return dict(re.findall(r"^#ifndef (ACE_(?:MAX|WITH)_\w+)\n#define \1 (.*)",
                           header.read_text(), re.M))


def run(job: Job) -> Data:
    build = job.folder / "build"
    job.make("build", build, [f"{build}/acecore", "size"])
    return {"footprint": json.loads((build / "size/footprint.json").read_text()),
            "flags": {name: expanded(text) for name, text in FLAGS.items()},
            "tools": tools(), "machine": machine(),
            "configuration": configuration(build / "dist/acecore.h"),
            "bom": bom.bill(build, expanded("$(VERSION)"))}
