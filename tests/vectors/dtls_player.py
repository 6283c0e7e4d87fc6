"""Plays the steps of the DTLS profile. The server gets the plaintext of each record."""
import coap
from core_server import METHODS
from player import Player

CONTENT_FORMAT, URI_QUERY = 12, 15


class DtlsPlayer(Player):
    def __init__(self, server):
        super().__init__(server)
        self.sessions = {}

    def send(self, step, request):
        session = self.sessions[step["session"]] if "session" in step else None
        return self.server.receive(step["at"], request, session, step["do"] == "upload")

    def do_post(self, step, expect):
        options = [(CONTENT_FORMAT, bytes([step["format"]]))] if step["format"] else []
        options += [(URI_QUERY, step["query"].encode())] if "query" in step else []
        request = coap.request(coap.POST, "/authz-info", bytes.fromhex(step["payload"]), options)
        response, check = self.send(step, request)
        assert (response.status, check) == (expect["code"], expect.get("check"))

    def do_handshake(self, step, expect):
        if "identity" in step:
            mode, credentials = "psk", [step["identity"]]
        else:
            mode, credentials = "public", [step["public_key"][name] for name in "xy"]
        session, psk = self.server.handshake(mode, step["at"], *map(bytes.fromhex, credentials))
        assert (session is not None, psk or None) == (expect["accepted"], expect.get("psk"))
        if session:
            self.sessions[step["session"]] = session

    def do_request(self, step, expect):
        response, _ = self.send(step, coap.request(METHODS[step["method"]], step["path"]))
        assert response.status == expect["code"]

    def do_ended(self, step, expect):
        assert not self.server.is_open(step["at"], self.sessions[step["session"]])
