"""Prints the footprint of the whole firmware images. It runs them to measure their stacks."""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import IO

PAINT = b"\xa5"
RAM_BANK = 16 << 20
PATIENCE = 60
IMAGES = {"rs.elf": "The lock", "client.elf": "The key fob"}


def sections(image: Path) -> dict[str, int]:
    listing = subprocess.check_output(["arm-none-eabi-size", "-A", image], text=True)
    return {name: int(size) for name, size in re.findall(r"^(\.[\w.]+) +(\d+)", listing, re.M)}


class Building:
    """The AS, the lock and its clients, in a copy of the firmware's site."""

    def __init__(self, command: Path, firmware: Path, folder: Path, running: ExitStack) -> None:
        self.command, self.firmware, self.folder, self.running = command, firmware, folder, running
        self.ports: dict[str, str] = {}
        shutil.copytree(firmware / "site", folder, dirs_exist_ok=True)

    def start(self, *words: object, **settings: str) -> subprocess.Popen[str]:
        process = self.running.enter_context(subprocess.Popen(
            [str(word) for word in words], cwd=self.folder, text=True, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, env={**os.environ, **self.ports, **settings}))
        self.running.callback(process.kill)
        return process

    def boot(self, image: str, *options: str) -> subprocess.Popen[str]:
        """The stack is at the start of the RAM, which is painted first."""
        with open(self.folder / f"{image}.ram", "wb") as ram:
            ram.write(PAINT * sections(self.firmware / image)[".stack"])
            ram.truncate(RAM_BANK)
        return self.start(self.firmware / "host", self.firmware / image, *options,
                          RAM=f"{image}.ram", FLASH=f"{image}.flash")

    def ask_lock(self, method: str, path: str) -> subprocess.Popen[str]:
        return self.start(self.command, method, f"coap://127.0.0.1:{self.ports['RS_PORT']}{path}",
                          "--config", "phone.ini")

    def stack_used(self, image: str) -> int:
        with open(self.folder / f"{image}.ram", "rb") as ram:
            return len(ram.read(sections(self.firmware / image)[".stack"]).lstrip(PAINT))


def next_line(process: subprocess.Popen[str]) -> str:
    output: IO[str] | None = process.stdout
    return output.readline().strip() if output else ""


def port_of(process: subprocess.Popen[str]) -> str:
    return next_line(process).rpartition(":")[2]


def require(holds: bool, what: str) -> None:
    if not holds:
        raise SystemExit(f"firmware.py: {what} failed")


def start_as_and_lock(site: Building, *options: str) -> subprocess.Popen[str]:
    """The options are QEMU's."""
    site.ports["AS_PORT"] = port_of(
        site.start(site.command, "as", "serve", "--db", "as.db", "--listen", "coap://127.0.0.1:0"))
    phone = site.folder / "phone.ini"
    phone.write_text(phone.read_text().replace(":5690", ":" + site.ports["AS_PORT"]))
    lock = site.boot("rs.elf", *options)
    site.ports["RS_PORT"] = port_of(lock)
    return lock


def exercise(site: Building) -> None:
    """Tokens, a body in blocks, a notification, and a revocation."""
    start_as_and_lock(site)
    require(site.ask_lock("get", "/log/0").wait(PATIENCE) == 0, "reading the log")
    observer = site.ask_lock("observe", "/state")
    require(next_line(observer) == "shut", "observing")
    require(site.boot("client.elf").wait(PATIENCE) == 0, "opening the lock")
    require(next_line(observer) == "open", "the notification")
    site.start(site.command, "as", "revoke", "--client", "phone", "--db", "as.db")
    require(observer.wait(PATIENCE) != 0, "the revocation")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="acecore")
    parser.add_argument("firmware", type=Path, help="the folder that `make firmware` fills")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ExitStack() as running:
        site = Building(args.command.resolve(), args.firmware.resolve(), Path(folder), running)
        exercise(site)
        print("| Whole image, bytes | flash | RAM | measured stack |\n|---|--:|--:|--:|")
        for image, name in IMAGES.items():
            size = sections(args.firmware / image)
            flash = size[".text"] + size.get(".ARM.exidx", 0) + size[".data"]
            print(f"| {name}, `{image}` | {flash:,} | {size['.data'] + size['.bss']:,} | "
                  f"{site.stack_used(image):,} |")


if __name__ == "__main__":
    main()
