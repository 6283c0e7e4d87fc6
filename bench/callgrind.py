"""Runs a program under callgrind, and reads the rows that bench/instructions/count.c dumps."""
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

PORT = "ace_port_"
LABEL = "desc: Trigger: Client Request: "


@dataclass
class Count:
    """The sums over all runs of one row."""
    runs: int = 0
    own: Counter[str] = field(default_factory=Counter)
    calls: Counter[str] = field(default_factory=Counter)
    inclusive: Counter[str] = field(default_factory=Counter)
    in_port: int = 0

    @property
    def total(self) -> float:
        return sum(self.own.values()) / self.runs

    @property
    def outside_port(self) -> float:
        return self.total - self.in_port / self.runs

    def add(self, function: str, callee: str, calls: int, cost: int) -> None:
        self.inclusive[function] += cost
        if not callee:
            self.own[function] += cost
        elif cost:  # Callgrind lists the calls outside `counted` too, with their own callers.
            self.calls[callee] += calls
        if callee.startswith(PORT) and not function.startswith(PORT):
            self.in_port += cost


def read_dump(path: Path) -> tuple[str, Count]:
    count = Count()
    name = function = callee = ""
    calls = 0
    for line in path.read_text().splitlines():
        key, _, value = line.partition("=")
        if line.startswith(LABEL):
            name, runs = line.removeprefix(LABEL).split()
            count.runs = int(runs)
        elif key == "fn":
            function = value.split("'")[0]
        elif key == "cfn":
            callee = value.split("'")[0]
        elif key == "calls":
            calls = int(value.split()[0])
        elif line[:1].isdigit():
            count.add(function, callee, calls, sum(map(int, line.split()[1:])))
            callee = ""
    return name, count


def run(program: Path, groups: list[str], folder: Path) -> dict[str, Count]:
    """Leaves each row's profile in the folder, as NAME.callgrind."""
    folder.mkdir(parents=True, exist_ok=True)
    counts = {}
    with tempfile.TemporaryDirectory(dir=folder) as dumps:
        subprocess.run(["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no",
                        "--toggle-collect=counted", "--separate-callers=30",
                        "--compress-strings=no", "--compress-pos=no",
                        f"--callgrind-out-file={dumps}/out", str(program), *groups], check=True)
        for path in sorted(Path(dumps).glob("out.*")):
            name, counts[name] = read_dump(path)
            path.replace(folder / f"{name}.callgrind")
    return counts
