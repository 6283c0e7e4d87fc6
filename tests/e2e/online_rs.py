"""An RS that talks to its AS, and a client that takes separate responses."""
import os

import cbor2

import coap
import oscore
from deployment import wait_until
from relay import faithful

REFERENCE, REVOCATION = ("--tokens", "reference"), "--revocation"
FOLLOWING, STORED = "following the revocation list", "revocations stored"


def deploy(site, *rs_words, policy=faithful, scopes=("read",), **settings):
    """The RS reaches the AS by way of `site.uplink`."""
    site.register(*rs_words, scopes=scopes)
    site.uplink = site.relay(site.auth.uri, policy)
    site.configure("rs.ini", "as", uri=site.uplink.uri + "/token")
    site.configure("rs.ini", "rs", **settings)
    site.start_rs()
    site.phone = site.as_context()
    if REVOCATION in rs_words:
        await_log(site.rs, FOLLOWING)
    return site


def await_log(server, text, count=1):
    wait_until(lambda: server.log.count(text) >= count)


def lost(to_server, datagram):
    return []


class Gate:
    """A relay's policy that loses everything until it is opened."""
    is_open = False

    def __call__(self, to_server, datagram):
        return [datagram] if self.is_open else []


class PatientPeer(coap.Peer):
    def ask(self, message):
        return self.conclude(super().ask(message))

    def conclude(self, received):
        while received.code == 0:
            received = self.receive()
        if received.type == coap.CON:
            self.socket.send(coap.empty(coap.ACK, received.id).encode())
        return received


def token_post(token, **header):
    payload = cbor2.dumps({oscore.ACCESS_TOKEN: token, oscore.NONCE1: os.urandom(8),
                           oscore.CLIENT_RECIPIENT_ID: b"c1"})
    return coap.request(coap.POST, "/authz-info", payload, [coap.ACE_CBOR], **header)


def post(site, token):
    return PatientPeer(site.rs.uri).ask(token_post(token)).status


def join(site):
    """A new token, its input material, and a context that the RS has confirmed."""
    token, material = site.fetch_token(site.phone)
    peer = PatientPeer(site.rs.uri)
    response, context = oscore.post_token(peer, token, material)
    assert response.status == "2.01", site.rs.log
    assert context.ask(peer, coap.request(coap.GET, "/temperature")).payload == b"21.5"
    return token, material, context
