"""Block-wise transfer and Observe against aiocoap."""
import asyncio
import random

import aiocoap
import cbor2
import pytest

import coap
import oscore as ace
from aiocoap_peer import Client, ace_message, is_protected, security_context
from deployment import AUDIENCE
from test_aiocoap import ForeignRs, assert_all_protected

BLOCK1 = 27
LARGE = random.Random(0).randbytes(5000)


def run_client(site, flow, token_block_size=1024):
    """Runs `flow(client, relay)` once aiocoap has fetched and posted a token."""
    relay = site.relay(site.rs.uri)
    site.admin("add-client", "aiocoap", "--out", "aiocoap.ini")
    site.admin("grant", "aiocoap", AUDIENCE, "read", "write")

    async def main():
        async with Client(site.folder) as client:
            keying = site.keying("aiocoap.ini")
            client.protect(site.auth.uri, security_context(site.folder, *keying))
            granted = await client.ask(ace_message(aiocoap.POST, {ace.SCOPE: "read write"},
                                                   uri=site.auth.uri + "/token"))
            await client.post_token(relay.uri, cbor2.loads(granted.payload), token_block_size)
            await flow(client, relay)

    asyncio.run(asyncio.wait_for(main(), 2 * coap.PATIENCE))


def temperature(code, relay, **fields):
    return aiocoap.Message(code=code, uri=relay.uri + "/temperature", **fields)


def test_aiocoap_posts_a_token_in_small_blocks(site):
    async def flow(client, relay):
        posted = [each for each in relay.exchanges() if each.option(BLOCK1) is not None]
        assert len(posted) > 4 and max(len(each.payload) for each in posted) == 16
        assert (await client.ask(temperature(aiocoap.GET, relay))).payload == b"21.5"

    run_client(site.deploy(), flow, token_block_size=16)


@pytest.mark.parametrize("size", [64, 1024])
def test_aiocoap_writes_and_reads_a_large_value(site, size):
    async def flow(client, relay):
        relay.requests.clear()
        relay.responses.clear()
        written = await client.ask(temperature(aiocoap.PUT, relay, payload=LARGE))
        read = await client.ask(temperature(aiocoap.GET, relay))
        assert (written.code, read.payload, is_protected(read)) == (aiocoap.CHANGED, LARGE, True)
        assert_all_protected(relay.requests + relay.responses, LARGE[:16])
        assert size < max(len(each.payload) for each in relay.responses) < size + 50

    run_client(site.deploy_with(block_size=size), flow)
    assert site.read() == LARGE


def test_aiocoap_observes_small_and_large_values(site):
    async def flow(client, relay):
        relay.responses.clear()
        request = client.endpoint.request(temperature(aiocoap.GET, relay, observe=0))
        assert (await request.response).payload == b"21.5"
        notifications = aiter(request.observation)
        for value in "22", "x" * 3000, "23":
            await asyncio.to_thread(site.call, "put", "/temperature", value)
            notification = await anext(notifications)
            assert notification.payload == value.encode() and is_protected(notification)
        assert_all_protected(relay.responses, b"x" * 16)

    run_client(site.deploy(scopes=["read", "write"]), flow)


class LargeRs(ForeignRs):
    value = LARGE

    async def serve(self, request):
        if not is_protected(request):
            return await super().serve(request)
        if request.code == aiocoap.GET:
            return aiocoap.Message(code=aiocoap.CONTENT, payload=self.value)
        self.value = request.payload
        return aiocoap.Message(code=aiocoap.CHANGED, payload=request.payload[::-1])


@pytest.mark.parametrize("words", [[], ["--block-size", "64"]], ids=["default", "small"])
def test_aiocoap_rs_moves_large_values_for_our_client(site, words):
    site.register()
    (site.folder / "value").write_bytes(LARGE[:3000])

    async def main():
        async with LargeRs(site) as rs:
            relay = site.relay(rs.uri)
            assert await asyncio.to_thread(site.read, *words, via=relay) == LARGE
            posted = await asyncio.to_thread(site.call, "post", "/temperature", "--file", "value",
                                             *words, via=relay)
            assert (rs.value, posted.stdout) == (LARGE[:3000], LARGE[:3000][::-1])
            return relay

    relay = asyncio.run(main())
    assert not any(LARGE[:16] in each.payload for each in relay.requests + relay.responses)
    assert any(each.option(BLOCK1) for each in relay.requests) == bool(words)
