"""Plays the steps of a case as a client, over CoAP and OSCORE that share no code with acecore."""
import re

import cbor2
from cryptography.hazmat.primitives.ciphers.aead import AESCCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

import coap
import oscore
from core_server import METHODS

KEY_AND_TAG_SIZES = {10: (16, 8), 31: (32, 16)}
PROBLEM_DETAILS = (12, (257).to_bytes(2, "big"))
HINTS = {"as": 1, "audience": 5, "scope": 9}
VARIANTS = {"": lambda value: value,
            "flipped": lambda value: value[:-1] + bytes([value[-1] ^ 1]),
            "shorter": lambda value: value[:-1],
            "longer": lambda value: value + b"\0"}


class Context(oscore.Context):
    """With the case's algorithm and ID Context."""

    def __init__(self, inputs, salt, server_id):
        self.alg, self.sequence = inputs["alg"], 0
        self.sender_id, self.recipient_id = server_id, bytes.fromhex(inputs["client_id"])
        id_context = bytes.fromhex(inputs["id_context"]) if "id_context" in inputs else None
        key_size, tag_size = KEY_AND_TAG_SIZES[self.alg]

        def derive(identifier, kind, size):
            info = cbor2.dumps([identifier, id_context, self.alg, kind, size])
            return HKDF(SHA256(), size, salt, info).derive(bytes.fromhex(inputs["master_secret"]))

        self.sender = AESCCM(derive(self.sender_id, "Key", key_size), tag_size)
        self.recipient = AESCCM(derive(self.recipient_id, "Key", key_size), tag_size)
        self.common_iv = derive(b"", "IV", 13)

    def nonce_and_aad(self, partial_iv):
        external = cbor2.dumps([1, [self.alg], self.sender_id, partial_iv, b""])
        return self.nonce(self.sender_id, partial_iv), cbor2.dumps(["Encrypt0", b"", external])


def post_of(payload):
    return coap.request(coap.POST, "/authz-info", payload, [coap.ACE_CBOR])


class Player:
    def __init__(self, server):
        self.server, self.values, self.contexts, self.nonces = server, {}, {}, set()

    def play(self, step):
        self.server.let_the_as_answer(bytes.fromhex(step.get("answer", "")))
        getattr(self, "do_" + step["do"])(step, step.get("expect"))

    def fill(self, template):
        def byte_string(match):
            name, _, variant = match[1].partition(".")
            return cbor2.dumps(VARIANTS[variant](self.values[name])).hex()

        return bytes.fromhex(re.sub(r"\{(.+?)\}", byte_string, template))

    def seal(self, recipe):
        header, iv = bytes.fromhex("a1010a"), bytes.fromhex(recipe["iv"])
        sealed = AESCCM(bytes.fromhex(recipe["key"]), 8).encrypt(
            iv, self.fill(recipe["claims"]), cbor2.dumps(["Encrypt0", header, b""]))
        return cbor2.dumps(cbor2.CBORTag(16, [header, {5: iv}, sealed]))

    def derive(self, inputs, answer):
        nonce2, server_id = answer[oscore.NONCE2], answer[oscore.SERVER_RECIPIENT_ID]
        assert server_id.hex() != inputs["client_id"]
        assert nonce2 not in self.nonces
        self.nonces.add(nonce2)
        self.values["nonce2"] = nonce2
        self.contexts[inputs["name"]] = Context(inputs, self.fill(inputs["master_salt"]), server_id)

    def send_protected(self, step, expect, request):
        context = self.contexts[step["context"]]
        protected = context.protect(request)
        response, _ = self.server.receive(step["at"], protected)
        assert response.is_protected == expect["protected"]
        if response.is_protected:
            response = context.verify(protected, response)
        assert response.status == expect["code"]

    def do_post(self, step, expect):
        if "token" in step:
            self.values["token"] = self.seal(step["token"])
        response, check = self.server.receive(step["at"], post_of(self.fill(step["payload"])),
                                              from_as=step["do"] == "upload")
        assert (response.status, check) == (expect["code"], expect.get("check"))
        if "problem" in expect:
            assert PROBLEM_DETAILS in response.options
            assert cbor2.loads(response.payload)[2] == {0: expect["problem"]}
        if "context" in expect:
            self.derive(expect["context"], cbor2.loads(response.payload))

    def do_upload(self, step, expect):
        self.do_post(step, expect)

    def do_update(self, step, expect):
        self.send_protected(step, expect, post_of(self.fill(step["payload"])))

    def do_request(self, step, expect):
        self.send_protected(step, expect, coap.request(METHODS[step["method"]], step["path"]))

    def do_hints(self, step, expect):
        request = coap.request(METHODS[step["method"]], step["path"])
        response, _ = self.server.receive(step["at"], request)
        assert response.status == expect["code"]
        hints = cbor2.loads(response.payload)
        for name in HINTS.keys() & expect.keys():
            assert hints[HINTS[name]] == expect[name]
        if "cnonce" in expect:
            self.values[expect["cnonce"]] = hints[oscore.CNONCE]

    def do_restart(self, step, expect):
        self.server.restart()

    def do_salt(self, step, expect):
        parts = (bytes.fromhex(step[name]) for name in ("salt", "nonce1", "nonce2"))
        assert self.server.master_salts(*parts) == expect

    def do_hash(self, step, expect):
        assert self.server.token_hash(bytes.fromhex(step["token"])) == expect["hash"]

    def do_revoke(self, step, expect):
        self.server.revoke(step["at"], bytes.fromhex(step["payload"]))

    def do_recheck(self, step, expect):
        self.server.recheck(step["at"], bytes.fromhex(step["token"]))
