"""Plays the steps of the token endpoint, at an authorization server or at a client."""
import base64
import hashlib

import cbor2

from core_server import Driver

ERRORS = ["invalid_request", "invalid_client", "invalid_grant", "unauthorized_client",
          "unsupported_grant_type", "invalid_scope", "unsupported_pop_key",
          "incompatible_ace_profiles"]
ACCESS_TOKEN, TOKEN_HASH, TO_RS = 1, 49, 50


class CoreEndpoint(Driver):
    def __init__(self, config, profile):
        super().__init__()
        self.config = config
        if "workflow" in config:
            values = (bytes.fromhex(config[key]) for key in ("client_key", "rs_key", "series_id"))
            self.call("policy", config["workflow"], config["reachable"], *values)
        for name, key in config.get("members", {}).items():
            self.call("member", name, bytes.fromhex(key))

    def issue(self, request, answer):
        """Whether the response is problem details, the token, the upload and the response."""
        problem, *rest = self.call("issue", request, answer is not None, answer or b"")
        return problem == "1", *(bytes.fromhex(word[1:]) for word in rest)

    def read(self, wish, payload):
        accepted, uploaded, x, y = self.call(
            "grant", self.config["dtls"], 0 if wish is None else wish + 1,
            bytes.fromhex(self.config["client_key"]), self.config["server"], payload)
        return {"accepted": accepted == "1", "uploaded": uploaded == "1", "rs_key": x[1:] + y[1:]}

    def error(self, payload):
        return ERRORS.index(self.call("error", payload)[0]) + 1


def token_hash(token):
    return b"\1" + hashlib.sha256(base64.urlsafe_b64encode(token).rstrip(b"=")).digest()


def check_upload(request, token, upload):
    if TO_RS in request:
        assert cbor2.loads(upload) == {ACCESS_TOKEN: token, **cbor2.loads(request[TO_RS])}
    else:
        assert upload == token


def check_response(expect, token, response):
    for key, value in expect["present"].items():
        assert int(key) in response
        assert value is None or response[int(key)] == cbor2.loads(bytes.fromhex(value))
    assert not response.keys() & set(expect["absent"])
    assert response.get(ACCESS_TOKEN, token) == token
    assert response.get(TOKEN_HASH, token_hash(token)) == token_hash(token)


class EndpointPlayer:
    def __init__(self, device):
        self.device = device

    def play(self, step):
        getattr(self, "do_" + step["do"])(step, step["expect"])

    def do_issue(self, step, expect):
        request = bytes.fromhex(step["request"])
        answer = bytes.fromhex(step["rs_answer"]) if "rs_answer" in step else None
        problem, token, upload, payload = self.device.issue(request, answer)
        response = cbor2.loads(payload)
        assert (problem, bool(upload)) == ("problem" in expect, expect.get("uploads", False))
        if upload:
            check_upload(cbor2.loads(request), token, upload)
        if "problem" in expect:
            assert response[2] == {0: expect["problem"]}
        elif "error" in expect:
            assert response[30] == expect["error"]
        else:
            check_response(expect, token, response)

    def do_read(self, step, expect):
        result = self.device.read(step["token_upload"], bytes.fromhex(step["payload"]))
        assert {key: result[key] for key in expect} == expect

    def do_error(self, step, expect):
        assert self.device.error(bytes.fromhex(step["payload"])) == expect["error"]
