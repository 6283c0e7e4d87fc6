"""acecore's resource server, behind driver.c."""
import os
import subprocess

import coap

METHODS = {"GET": coap.GET, "POST": coap.POST, "PUT": coap.PUT, "DELETE": coap.DELETE}
OPTIONS = ["max_clients", "cnonce_lifetime", "clockless", "exi_decimal", "allow_no_expiry",
           "omit_absent_salt", "revoked_hashes", "introspection", "workflow"]
CHECKS = {"not_a_token": 1, "bad_protection": 2, "bad_claims": 3, "wrong_issuer": 4, "expired": 5,
          "not_yet_valid": 5, "no_expiry": 5, "bad_sequence": 5, "wrong_audience": 6,
          "unknown_scope": 7, "stale_cnonce": 8, "bad_cnf": 9, "bad_parameters": 9,
          "revoked": 5, "recoded": 5}


def spell(argument):
    if isinstance(argument, int):
        return str(int(argument))
    return "x" + (argument.encode() if isinstance(argument, str) else argument).hex()


class Driver:
    def __init__(self):
        self.process = subprocess.Popen([os.environ["VECTOR_DRIVER"]], text=True, bufsize=1,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.communicate(timeout=coap.PATIENCE)
        if self.process.returncode != 0:
            raise RuntimeError(f"the driver ended with {self.process.returncode}")

    def call(self, command, *arguments):
        print(command, *map(spell, arguments), file=self.process.stdin)
        return self.process.stdout.readline().split()


class CoreServer(Driver):
    def __init__(self, config, profile):
        assert set(config) <= {"as_uri", "audiences", "keys", "scopes", "aif", *OPTIONS}
        super().__init__()
        self.call("options", config["as_uri"], *(config.get(name, 0) for name in OPTIONS),
                  profile == "coap_dtls")
        for audience in config["audiences"]:
            self.call("audience", audience)
        self.trust(config["keys"])
        for scope, resources in config["scopes"].items():
            self.add_scope(scope, resources, config.get("aif"))
        self.restart()

    def trust(self, keys):
        issuers = [key["issuer"] for key in keys]
        for key in keys:
            self.call("key", key["issuer"], issuers.index(key["issuer"]), key["alg"],
                      bytes.fromhex(key["key"]), key["exclusive"],
                      bytes.fromhex(key.get("derivation_key", "")))

    def add_scope(self, scope, resources, aif):
        self.call("scope", scope)
        for path, methods in resources.items():
            for method in methods:
                self.call("rule", path, METHODS[method])
                if aif:
                    self.call("permission", path, METHODS[method])

    def restart(self):
        self.call("start")

    def receive(self, now, message, session=None, from_as=False):
        """The response, and the number of the check that failed, if one did."""
        command = ("record", *session) if session else ("upload" if from_as else "receive",)
        status, datagram = self.call(*command, now, message.encode())
        return coap.Message.decode(bytes.fromhex(datagram[1:])), CHECKS.get(status)

    def handshake(self, mode, now, *credentials):
        """The session and its PSK in hex, or None twice."""
        words = self.call(mode, now, *credentials)
        return ((int(words[0]), int(words[1])), words[2][1:]) if words else (None, None)

    def is_open(self, now, session):
        return {"0": False, "1": True}[self.call("open", *session, now)[0]]

    def let_the_as_answer(self, answer):
        self.call("answer", answer)

    def recheck(self, now, token):
        self.call("recheck", token, now)

    def revoke(self, now, payload):
        self.call("revoke", payload, now)

    def token_hash(self, token):
        return self.call("hash", token)[0][1:]

    def master_salts(self, *parts):
        in_cbor, in_json = self.call("salt", *parts)
        return {"cbor": in_cbor[1:], "json": bytes.fromhex(in_json[1:]).decode()}
