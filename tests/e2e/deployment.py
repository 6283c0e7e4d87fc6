"""Real acecore processes in a folder of their own, on free loopback ports."""
import configparser
import contextlib
import os
import re
import select
import sqlite3
import subprocess
import time

import cbor2

import coap
import oscore
from relay import Relay, faithful

ACECORE = os.environ["ACECORE"]
AUDIENCE = "tempSensor4711"
FREE_PORT = "coap://127.0.0.1:0"
RESOURCES = """
[resource temperature]
path = /temperature
value = 21.5
get = read
put = write
post = write
delete = write

[resource secret]
path = /secret/door
value = closed
get = admin
"""
# A sanitizer's report must not pass for one of the command's own exit codes.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}


def wait_until(condition):
    deadline = time.monotonic() + coap.PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)


def new_claims(changes=None):
    """A token's claims and its input material. A claim changed to None is left out."""
    material = {oscore.OSC_ID: os.urandom(4), oscore.OSC_MS: os.urandom(16)}
    claims = {oscore.AUD: AUDIENCE, oscore.EXP: int(time.time()) + 600,
              oscore.SCOPE: "read write", oscore.CNF: {oscore.OSC: material}, **(changes or {})}
    return {label: value for label, value in claims.items() if value is not None}, material


def read_temperature():
    return coap.request(coap.GET, "/temperature")


def is_served(context, peer):
    """Whether the RS still has the context."""
    return peer.ask(context.protect(read_temperature())).is_protected


class Server:
    def __init__(self, site, words, addresses=1, **options):
        self.log_path = site.folder / f"server{len(site.servers)}.log"
        with open(self.log_path, "wb") as log:
            self.process = site.spawn(*words, stderr=log, bufsize=0, **options)
        site.servers.append(self)
        self.uris = [self.read_uri() for _ in range(addresses)]
        self.uri = self.uris[0]

    def read_uri(self):
        assert select.select([self.process.stdout], [], [], coap.PATIENCE)[0], self.log
        line = self.process.stdout.readline().decode()
        assert re.match("listening on coaps?://", line), self.log
        return line.split()[-1]

    @property
    def log(self):
        return self.log_path.read_text()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(coap.PATIENCE) == 0, self.log

    def kill(self):
        self.process.kill()
        self.process.wait()


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.servers, self.relays, self.processes = [], [], []

    def close(self):
        try:
            for server in self.servers:
                if server.process.returncode is None:
                    server.stop()
        finally:
            for process in self.processes:
                with process:
                    process.kill()
            for relay in self.relays:
                relay.close()

    def spawn(self, *words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT,
                   "cwd": self.folder, **options}
        self.processes.append(subprocess.Popen([ACECORE, *map(str, words)], **options))
        return self.processes[-1]

    def run(self, *words, exit_code=0, **options):
        process = self.spawn(*words, **options)
        out, err = process.communicate(timeout=2 * coap.PATIENCE)
        assert process.returncode == exit_code, err.decode(errors="replace")
        return subprocess.CompletedProcess(words, exit_code, out, err.decode())

    def admin(self, *words, **options):
        return self.run("as", *words, "--db", "as.db", **options)

    def start_as(self, *words):
        self.auth = Server(self, ["as", "serve", "--db", "as.db", *words])

    def start_rs(self):
        listen = self.setting("rs.ini", "rs", "listen")
        self.rs = Server(self, ["rs", "--config", "rs.ini"], len(listen.split()))

    def register(self, *rs_options, scopes=("read",), uri=FREE_PORT, listen=FREE_PORT):
        """Starts the AS, and registers one RS and the client "phone"."""
        self.admin("init", "--uri", uri)
        self.start_as()
        self.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--scope", "unused",
                   "--listen", listen, "--out", "rs.ini", *rs_options)
        self.admin("add-client", "phone", "--out", "client.ini")
        self.admin("grant", "phone", AUDIENCE, *scopes)
        self.append("rs.ini", RESOURCES)
        return self

    def deploy(self, *rs_options, **options):
        self.register(*rs_options, **options).start_rs()
        return self

    def deploy_with(self, *rs_options, scopes=("read",), **settings):
        self.register(*rs_options, scopes=scopes).configure("rs.ini", "rs", **settings)
        self.start_rs()
        return self

    def restart_rs(self):
        self.rs.kill()
        self.configure("rs.ini", "rs", listen=self.rs.uri)
        self.start_rs()

    def relay(self, target, policy=faithful):
        self.relays.append(Relay(target, policy))
        return self.relays[-1]

    def relay_as(self, policy=faithful):
        relay = self.relay(self.auth.uri, policy)
        self.configure("client.ini", "as", uri=relay.uri + "/token")
        return relay

    def client_words(self, method="get", path="/temperature", via=None, config="client.ini"):
        return [method, (via or self.rs).uri + path, "--config", config]

    def call(self, method, path, *words, via=None, config="client.ini", **options):
        return self.run(*self.client_words(method, path, via, config), *words, **options)

    def read(self, *words, **options):
        return self.call("get", "/temperature", *words, **options).stdout

    def append(self, name, text):
        with open(self.folder / name, "a") as file:
            file.write(text)

    def setting(self, name, section, key):
        parser = configparser.ConfigParser(interpolation=None)
        parser.read(self.folder / name, encoding="utf-8-sig")
        return parser[section][key]

    def configure(self, name, section, **settings):
        text = (self.folder / name).read_text()
        for key, value in settings.items():
            text = re.sub(rf"(?m)^{key} =.*\n", "", text)
            text = text.replace(f"[{section}]\n", f"[{section}]\n{key} = {value}\n")
        (self.folder / name).write_text(text)

    def database(self, name="as.db"):
        return contextlib.closing(sqlite3.connect(self.folder / name, isolation_level=None))

    def sql(self, statement, name="as.db"):
        with self.database(name) as database:
            return database.execute(statement).fetchall()

    def keying(self, name="client.ini"):
        return [bytes.fromhex(self.setting(name, "as", key))
                for key in ("secret", "salt", "sender_id", "recipient_id")]

    def as_context(self, name="client.ini"):
        return oscore.Context(*self.keying(name))

    def ask_token(self, context, parameters):
        response = context.ask(coap.Peer(self.auth.uri), oscore.token_request(parameters))
        return response.status, cbor2.loads(response.payload)

    @property
    def token_key(self):
        return bytes.fromhex(self.setting("rs.ini", "as", "token_key"))

    def post_minted(self, peer, changes=None, unprotected=None, **options):
        """Posts a token made here with the RS's key."""
        claims, material = new_claims(changes)
        token = oscore.seal_token(self.token_key, claims, unprotected)
        return oscore.post_token(peer, token, material, **options)

    def fetch_token(self, context, parameters=None):
        """A token from the AS, and its input material."""
        status, grant = self.ask_token(context, parameters or {})
        assert status == "2.01", grant
        return grant[oscore.ACCESS_TOKEN], grant.get(oscore.CNF, {}).get(oscore.OSC)

    def fetch_update(self, context, material, scope):
        key_id = {oscore.CNF_KID: material[oscore.OSC_ID]}
        return self.fetch_token(context, {oscore.REQ_CNF: key_id, oscore.SCOPE: scope})[0]
