"""acecore against aiocoap. aiocoap falls back to plaintext in silence, so every test also looks
at the datagrams."""
import asyncio
import os

import aiocoap
import cbor2
import pytest
from cryptography.hazmat.primitives.ciphers.aead import AESCCM

import coap
import oscore as ace
from aiocoap_peer import (ALGORITHMS, Client, Server, ace_message, is_protected, profile_context,
                          security_context)
from deployment import AUDIENCE

each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS.values())


def assert_all_protected(messages, *plaintexts):
    carrying = [each for each in messages if each.code != 0]
    assert carrying and all(each.is_protected for each in carrying)
    assert not any(text in each.encode() for each in carrying for text in plaintexts)


@each_algorithm
def test_aiocoap_client_gets_a_token_and_uses_it(site, algorithm):
    site.deploy("--oscore-alg", algorithm, scopes=["read", "write"])
    to_as, to_rs = site.relay(site.auth.uri), site.relay(site.rs.uri)

    async def flow(client):
        async def ask(code, path, payload=b""):
            return await client.ask(aiocoap.Message(code=code, uri=to_rs.uri + path,
                                                    payload=payload))

        refusal = await ask(aiocoap.GET, "/temperature")
        assert refusal.code == aiocoap.UNAUTHORIZED
        audience = cbor2.loads(refusal.payload)[ace.AUDIENCE]
        client.protect(to_as.uri, security_context(site.folder, *site.keying()))
        granted = await client.ask(ace_message(
            aiocoap.POST, {ace.AUDIENCE: audience, ace.SCOPE: "read write"},
            uri=to_as.uri + "/token"))
        assert granted.code == aiocoap.CREATED and is_protected(granted)
        await client.post_token(to_rs.uri, cbor2.loads(granted.payload))
        to_rs.requests.clear()
        to_rs.responses.clear()
        # Past 255, where the Partial IV grows to two bytes.
        for number in range(130):
            value = b"value %d" % number
            assert (await ask(aiocoap.PUT, "/temperature", value)).code == aiocoap.CHANGED
            read = await ask(aiocoap.GET, "/temperature")
            assert (read.code, read.payload, is_protected(read)) == (aiocoap.CONTENT, value, True)
        forbidden = await ask(aiocoap.GET, "/secret/door")
        assert forbidden.code == aiocoap.FORBIDDEN and is_protected(forbidden)

    async def main():
        async with Client(site.folder) as client:
            await asyncio.wait_for(flow(client), 2 * coap.PATIENCE)

    asyncio.run(main())
    assert_all_protected(to_as.requests + to_as.responses, AUDIENCE.encode())
    assert_all_protected(to_rs.requests + to_rs.responses, b"temperature", b"value ")


class ForeignRs(Server):
    def __init__(self, site):
        super().__init__({"authz-info": self.admit, "temperature": self.serve})
        self.folder, self.served = site.folder, []
        self.token_key = bytes.fromhex(site.setting("rs.ini", "as", "token_key"))

    async def admit(self, request):
        posted = cbor2.loads(request.payload)
        header, unprotected, sealed = cbor2.loads(posted[ace.ACCESS_TOKEN]).value
        claims = cbor2.loads(AESCCM(self.token_key, 8).decrypt(
            unprotected[5], sealed, cbor2.dumps(["Encrypt0", header, b""])))
        assert claims[ace.AUD] == AUDIENCE
        nonce2, recipient_id = os.urandom(8), os.urandom(4)
        self.accept(profile_context(self.folder, claims[ace.CNF][ace.OSC], posted[ace.NONCE1],
                                    nonce2, posted[ace.CLIENT_RECIPIENT_ID], recipient_id))
        return ace_message(aiocoap.CREATED,
                           {ace.NONCE2: nonce2, ace.SERVER_RECIPIENT_ID: recipient_id})

    async def serve(self, request):
        if not is_protected(request):
            return ace_message(aiocoap.UNAUTHORIZED, {ace.AUDIENCE: AUDIENCE, ace.SCOPE: "read"})
        self.served.append((request.code, request.payload))
        # Slow enough that aiocoap sends an empty ACK, and then a separate response.
        await asyncio.sleep(0.3)
        return aiocoap.Message(code=aiocoap.CONTENT, payload=b"from aiocoap")


@each_algorithm
def test_aiocoap_rs_serves_our_client(site, algorithm):
    site.register("--oscore-alg", algorithm)

    async def main():
        async with ForeignRs(site) as rs:
            relay = site.relay(rs.uri)
            assert await asyncio.to_thread(site.read, via=relay) == b"from aiocoap"
            await asyncio.to_thread(site.call, "put", "/temperature", "from acecore", via=relay)
            return rs.served, relay

    served, relay = asyncio.run(main())
    assert served == [(aiocoap.GET, b""), (aiocoap.PUT, b"from acecore")]
    assert_all_protected(relay.exchanges()[2:], b"temperature", b"from acecore")
    separate = [each for each in relay.responses if each.type == coap.CON and each.is_protected]
    assert_all_protected(separate, b"from aiocoap")
    assert not any(b"from aiocoap" in each.payload for each in relay.responses)


def test_aiocoap_as_serves_our_client(site):
    site.deploy()
    token_key = bytes.fromhex(site.setting("rs.ini", "as", "token_key"))
    material = {ace.OSC_ID: b"\x01", ace.OSC_MS: os.urandom(16)}

    async def issue(request):
        assert is_protected(request)
        asked = cbor2.loads(request.payload)
        token = ace.seal_token(token_key, {ace.AUD: asked[ace.AUDIENCE], ace.EXP: 2 ** 32,
                                           ace.SCOPE: asked[ace.SCOPE],
                                           ace.CNF: {ace.OSC: material}})
        return ace_message(aiocoap.CREATED, {ace.ACCESS_TOKEN: token, ace.CNF: {ace.OSC: material}})

    async def main():
        async with Server({"token": issue}) as auth:
            secret, salt, client_id, as_id = site.keying()
            auth.accept(security_context(site.folder, secret, salt, as_id, client_id))
            site.auth = auth
            relay = site.relay_as()
            # This AS sends no expires_in, so the client needs a default.
            await asyncio.to_thread(site.read, exit_code=1)
            site.configure("client.ini", "client", default_lifetime=60)
            assert await asyncio.to_thread(site.read) == b"21.5"
            return relay

    relay = asyncio.run(main())
    assert_all_protected(relay.requests + relay.responses, material[ace.OSC_MS], AUDIENCE.encode())
