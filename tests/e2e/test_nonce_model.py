"""Random runs of all that the docs allow an operator. No key may meet a nonce twice."""
import contextlib
import os
import random
import re
import shutil

import pytest
from cryptography.exceptions import InvalidTag

import coap
import oscore
from deployment import AUDIENCE, FREE_PORT, RESOURCES, wait_until
from ledger import Ledger
from online_rs import FOLLOWING

CLIENTS = "phone", "watch"  # The AS uploads the tokens of the second.
DEVICES = "rs", *CLIENTS
SEEDS = range(int(os.environ.get("ACE_MODEL_SEEDS", 2)))


class Model:
    """An AS, an RS and two clients, whose every datagram passes the ledger."""

    def __init__(self, site, rng, clock):
        self.site, self.rng, self.clock, self.folder = site, rng, clock, site.folder
        self.ledger, self.history, self.failed_calls = Ledger(), [], []
        self.secrets = {name: (os.urandom(16).hex(), os.urandom(8).hex()) for name in DEVICES}
        self.backups, self.old_states, self.token_keys = [], [], set()
        self.listen = FREE_PORT
        site.admin("init", "--uri", FREE_PORT)
        site.start_as()
        self.to_as = site.relay(site.auth.uri, self.ledger)
        self.to_rs = site.relay(FREE_PORT, self.ledger)
        for name in DEVICES:
            self.enrol(name, has_given_secret=True)
        self.start_rs()

    def new_name(self):
        return f"step{len(self.history)}-{len(os.listdir(self.folder))}"

    def row_for(self, name):
        if name != "rs":
            return f"client,{name},,,,,,{str(name == CLIENTS[1]).lower()},"
        return f"rs,{AUDIENCE},read,{FREE_PORT},{self.clock},true,{self.to_rs.uri},true,"

    def enrol(self, name, has_given_secret):
        out, keys = self.new_name(), self.secrets[name] if has_given_secret else ("", "")
        row = self.row_for(name) + ",".join(keys)
        (self.folder / "in.csv").write_text(
            f"type,name,scope,listen,clock,revocation,uri,workflow,secret,salt\n{row}\n")
        self.site.admin("import", "in.csv", "--out", out)
        [made] = (self.folder / out).glob("*.ini")
        config = f"{name}.ini"
        text = re.sub("(?m)^state = .*", f"state = {name}.state", made.read_text())
        (self.folder / config).write_text(text + (RESOURCES if name == "rs" else ""))
        self.site.configure(config, "as", uri=self.to_as.uri + "/token")
        self.ledger.know(*self.site.keying(config))
        if name != "rs":
            self.site.admin("grant", name, AUDIENCE, "read")

    def start_rs(self):
        self.site.configure("rs.ini", "rs", listen=self.listen)
        self.site.start_rs()
        self.listen = self.to_rs.target = self.site.rs.uri
        text = (self.folder / "rs.ini").read_text()
        self.token_keys |= set(map(bytes.fromhex, re.findall("(?m)^token_key = (.*)", text)))

    def start_call(self, config):
        return self.site.spawn(*self.site.client_words(via=self.to_rs, config=config))

    def call(self, config):
        out, err = self.start_call(config).communicate(timeout=2 * coap.PATIENCE)
        if out != b"21.5":
            self.failed_calls.append((len(self.history), config, err))

    def register_again(self, name, has_given_secret):
        self.site.admin("remove", AUDIENCE if name == "rs" else name)
        self.enrol(name, has_given_secret)
        if name == "rs":
            for client in CLIENTS:
                self.site.admin("grant", client, AUDIENCE, "read")
            self.kill_rs()

    def register(self):
        self.register_again(self.rng.choice(DEVICES), has_given_secret=False)

    def import_client(self):
        self.register_again(self.rng.choice(CLIENTS), has_given_secret=True)

    def import_rs(self):
        self.register_again("rs", has_given_secret=True)

    def back_up(self):
        name = self.new_name()
        self.site.admin("backup", "--out", name)
        self.backups.append(
            (name, {each: (self.folder / f"{each}.ini").read_text() for each in DEVICES}))

    def restore(self):
        """The devices get back the keys that the backup knows, and keep their state files."""
        name, configs = self.rng.choice(self.backups[-2:])
        self.site.rs.kill()
        self.site.auth.stop()
        shutil.copy(self.folder / name, self.folder / "as.db")
        self.site.start_as()
        for each, text in configs.items():
            (self.folder / f"{each}.ini").write_text(text)
        self.start_rs()

    def roll_over(self):
        name = self.new_name()
        self.site.admin("rollover", AUDIENCE, "--out", name)
        self.site.append("rs.ini", (self.folder / name).read_text())
        self.kill_rs()
        self.site.admin("rollover", AUDIENCE, "--activate")

    def link(self):
        config = self.folder / f"{self.rng.choice(CLIENTS)}.ini"
        link = self.folder / self.new_name() / config.name
        link.parent.mkdir()
        self.rng.choice([os.symlink, os.link])(config, link)
        self.revoke()
        self.call(link)

    def kill_as(self):
        self.site.auth.kill()
        self.site.start_as()

    def kill_rs(self):
        self.site.rs.kill()
        self.start_rs()

    def kill_client(self):
        fatal = len(self.ledger.datagrams) + self.rng.randrange(1, 3)
        client = self.start_call(f"{self.rng.choice(CLIENTS)}.ini")
        wait_until(lambda: len(self.ledger.datagrams) >= fatal or client.poll() is not None)
        client.kill()
        client.wait()

    def revoke(self):
        """The RS gets a notification, and the clients need new tokens."""
        wait_until(lambda: FOLLOWING in self.site.rs.log or "replay" in self.site.auth.log)
        for client in CLIENTS:
            self.site.admin("revoke", "--client", client)
            self.site.admin("grant", client, AUDIENCE, "read")

    def state_files(self):
        """An RS with no clock must keep its exi mark."""
        return [self.folder / f"{name}.state" for name in (CLIENTS if self.clock else DEVICES)]

    def copy_states(self):
        self.old_states.append({path: path.read_bytes() for path in self.state_files()})

    def put_states_back(self):
        self.site.rs.kill()
        for path, content in self.rng.choice(self.old_states).items():
            path.write_bytes(content)
        self.start_rs()
        self.replay()

    def lose_states(self):
        self.site.rs.kill()
        for path in self.state_files():
            path.unlink()
        self.start_rs()
        self.replay()

    def replay(self):
        for relay in self.to_as, self.to_rs:
            peer, recorded = coap.Peer(relay.uri), [r for r in relay.requests if r.is_protected]
            for request in self.rng.sample(recorded, min(len(recorded), 30)):
                peer.responses_to(request.encode())

    def step(self, action):
        self.history.append(action.__name__)
        action()
        for client in CLIENTS:
            self.call(f"{client}.ini")

    def run(self):
        actions = [self.register, self.import_client, self.import_rs, self.back_up, self.restore,
                   self.roll_over, self.link, self.kill_as, self.kill_rs, self.kill_client,
                   self.revoke, self.copy_states, self.put_states_back, self.lose_states,
                   self.replay]
        plan = actions + self.rng.choices(actions, k=6) + [self.restore] * 2
        for action in [self.back_up, self.copy_states, *self.rng.sample(plan, len(plan))]:
            self.step(action)

    def token_numbers(self):
        for token in self.ledger.tokens:
            for key in self.token_keys:
                with contextlib.suppress(InvalidTag):
                    yield oscore.open_token(key, token)[oscore.CTI]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_allowed_action_repeats_a_key_and_nonce(site, seed):
    model = Model(site, random.Random(seed), clock=["", "none"][seed % 2])
    model.run()
    repeats = model.ledger.repeats()
    assert not repeats, f"{len(repeats)} nonces were used again, in {model.history}"
    numbers = list(model.token_numbers())
    assert len(set(numbers)) == len(numbers) == len(model.ledger.tokens) > 10, model.history
    assert model.failed_calls == [], model.history
    assert len(model.ledger.sealed) > 150
