"""Real servers on loopback, in a folder of their own, and the load generator that drives them."""
import configparser
import contextlib
import json
import os
import re
import socket
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# As in bench/common/visitor.h.
AUDIENCE, READ, WRITE, VALUE = "tempSensorInLivingRoom", "temperature_g", "firmware_p", "21.5"
TOKEN_KEY = b"a benchmark key."

PROFILES = "oscore dtls-psk dtls-rpk"


@dataclass
class Server:
    process: subprocess.Popen[bytes]
    uri: str

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = fields[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self, kind: str) -> float:
        """The kind is a line of /proc/PID/status, such as VmHWM."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(rf"{kind}:\s*(\d+) kB", status)[0]) / 1024


@dataclass
class Run:
    answers: int
    repeats: int
    elapsed_us: int
    median_us: int
    p99_us: int
    server_cpu_s: float

    @property
    def rate(self) -> float:
        return 1e6 * self.answers / self.elapsed_us

    @property
    def cpu_us(self) -> float:
        return 1e6 * self.server_cpu_s / self.answers


def free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Site:
    """One AS database with one RS. It lies under the build folder, since /tmp may be in memory."""

    def __init__(self, build: Path, lifetime: int = 3600, keeps_logs: bool = True) -> None:
        self.build, self.keeps_logs = build.resolve(), keeps_logs
        self.held = contextlib.ExitStack()
        folder = tempfile.TemporaryDirectory(dir=self.build / "bench")
        self.folder = Path(self.held.enter_context(folder))
        self.admin("init", "--uri", f"coap://127.0.0.1:{free_port()}")
        self.register("type,name,scope,profile,listen,lifetime,token_key",
                      f"rs,{AUDIENCE},{READ} {WRITE},{PROFILES},coaps://127.0.0.1:0,{lifetime},"
                      + TOKEN_KEY.hex(), out="rs")
        self.rs_config = self.folder / "rs" / f"{AUDIENCE}.ini"
        with self.rs_config.open("a") as config:
            config.write(f"[resource temperature]\npath = /temperature\nvalue = {VALUE}\n"
                         f"get = {READ}\n")

    def __enter__(self) -> "Site":
        return self

    def __exit__(self, *_: object) -> None:
        self.held.close()

    def command(self, *words: str) -> list[str]:
        return [str(self.build / "acecore"), *words]

    def admin(self, *words: str) -> None:
        subprocess.run(self.command("as", *words, "--db", "as.db"), cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL)

    def register(self, *rows: str, out: str) -> None:
        (self.folder / "devices.csv").write_text("\n".join(rows))
        self.admin("import", "devices.csv", "--out", out)

    def database(self) -> contextlib.closing[sqlite3.Connection]:
        return contextlib.closing(sqlite3.connect(self.folder / "as.db"))

    def register_load_clients(self, count: int) -> None:
        """Writes the rows that `as import` would, without a configuration file for each client."""
        with self.database() as database, database:
            database.execute("PRAGMA cache_size = -400000")
            (last,), = database.execute("SELECT max(number) FROM devices")
            database.executemany(
                "INSERT INTO devices (number, name, is_client, secret, salt, device_id, as_id) "
                "VALUES (?1, 'load' || ?1, 1, randomblob(16), randomblob(8), ?2, x'00')",
                ((number, number.to_bytes(4, "big").lstrip(b"\0"))
                 for number in range(last + 1, last + 1 + count)))
            database.execute("INSERT INTO grants (client, server, scope) SELECT number, device, ? "
                             "FROM devices, servers WHERE number > ?", (READ, last))

    def count_tokens(self) -> int:
        with self.database() as database:
            return int(database.execute("SELECT count(*) FROM tokens").fetchone()[0])

    def rs_public_key(self) -> str:
        config = configparser.ConfigParser(interpolation=None)
        config.read(self.rs_config)
        return config["rs"]["public_key"]

    @contextlib.contextmanager
    def running(self, words: list[str]) -> Iterator[subprocess.Popen[bytes]]:
        with (open(self.folder / "log" if self.keeps_logs else os.devnull, "ab") as log,
              subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE,
                               stderr=log) as process):
            try:
                yield process
            finally:
                process.terminate()

    def start(self, *words: str) -> Server:
        return self.start_program(self.command(*words))

    def start_program(self, words: list[str]) -> Server:
        process = self.held.enter_context(self.running(words))
        assert process.stdout
        line = process.stdout.readline().decode()
        if not line.startswith("listening on "):
            raise SystemExit(f"{' '.join(words)} did not start")
        return Server(process, line.split()[-1])

    def start_rs(self, **settings: int) -> Server:
        lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
        self.rs_config.write_text(self.rs_config.read_text().replace("[rs]\n", "[rs]\n" + lines))
        return self.start("rs", "--config", str(self.rs_config))

    def start_as(self) -> Server:
        return self.start("as", "serve", "--db", "as.db")

    def start_libcoap(self) -> Server:
        """It does not say when it is ready, but the load generator repeats its first request."""
        port = free_port()
        words = ["coap-server-notls", "-A", "127.0.0.1", "-p", str(port), "-d", "1"]
        server = Server(self.held.enter_context(self.running(words)), f"coap://127.0.0.1:{port}")
        time.sleep(0.2)
        return server

    def load(self, server: Server, kind: str, seconds: float, *argument: str) -> Run:
        words = [str(self.build / "bench" / "load"), kind, server.uri, str(round(1000 * seconds))]
        before = server.cpu_seconds()
        output = subprocess.check_output([*words, *argument], cwd=self.folder)
        return Run(**json.loads(output), server_cpu_s=server.cpu_seconds() - before)
