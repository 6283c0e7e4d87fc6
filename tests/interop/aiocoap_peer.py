"""aiocoap as an ACE client, AS and RS. All CoAP and OSCORE here is aiocoap's own."""
import json
import os
import socket

import aiocoap
import aiocoap.resource
import cbor2
from aiocoap.credentials import CredentialsMap
from aiocoap.oscore import FilesystemSecurityContext
from aiocoap.oscore_sitewrapper import OscoreSiteWrapper
from aiocoap.transports.oscore import OSCOREAddress

import oscore as ace

ACE_CBOR = 19
ALGORITHMS = {10: "AES-CCM-16-64-128", 31: "AES-CCM-16-128-256"}


def security_context(folder, secret, salt, sender_id, recipient_id, algorithm=10):
    folder = folder / f"context-{os.urandom(4).hex()}"
    folder.mkdir()
    (folder / "settings.json").write_text(json.dumps({
        "secret_hex": secret.hex(), "salt_hex": salt.hex(), "sender-id_hex": sender_id.hex(),
        "recipient-id_hex": recipient_id.hex(), "algorithm": ALGORITHMS[algorithm]}))
    return FilesystemSecurityContext(str(folder))


def profile_context(folder, material, nonce1, nonce2, sender_id, recipient_id):
    return security_context(folder, material[ace.OSC_MS], ace.master_salt(material, nonce1, nonce2),
                            sender_id, recipient_id, material.get(ace.OSC_ALG, 10))


def is_protected(message):
    return isinstance(message.remote, OSCOREAddress)


def ace_message(code, content, **options):
    return aiocoap.Message(code=code, payload=cbor2.dumps(content), content_format=ACE_CBOR,
                           **options)


class Client:
    def __init__(self, folder):
        self.folder = folder

    async def __aenter__(self):
        # This transport connects each socket, so it listens on no other interface.
        self.endpoint = await aiocoap.Context.create_client_context(
            transports=["oscore", "simple6"])
        return self

    async def __aexit__(self, *exception):
        await self.endpoint.shutdown()

    def protect(self, uri, context):
        self.endpoint.client_credentials[uri + "/*"] = context

    async def ask(self, request):
        return await self.endpoint.request(request).response

    async def post_token(self, uri, grant, block_size=1024):
        nonce1, recipient_id = os.urandom(8), b"\xc1"
        request = ace_message(aiocoap.POST, {
            ace.ACCESS_TOKEN: grant[ace.ACCESS_TOKEN], ace.NONCE1: nonce1,
            ace.CLIENT_RECIPIENT_ID: recipient_id}, uri=uri + "/authz-info")
        request.remote.maximum_block_size_exp = block_size.bit_length() - 5
        response = await self.ask(request)
        assert response.code == aiocoap.CREATED
        answer = cbor2.loads(response.payload)
        self.protect(uri, profile_context(self.folder, grant[ace.CNF][ace.OSC], nonce1,
                                          answer[ace.NONCE2], answer[ace.SERVER_RECIPIENT_ID],
                                          recipient_id))


class Handler(aiocoap.resource.Resource):
    def __init__(self, handle):
        super().__init__()
        self.handle = handle

    async def render(self, request):
        return await self.handle(request)


class Server:
    """Serves coroutines by path, on a free loopback port."""

    def __init__(self, handlers):
        self.site = aiocoap.resource.Site()
        for name, handle in handlers.items():
            self.site.add_resource([name], Handler(handle))
        self.credentials = CredentialsMap()

    def accept(self, context):
        self.credentials[f":{len(self.credentials)}"] = context

    async def __aenter__(self):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            address = probe.getsockname()
        self.uri = "coap://%s:%d" % address
        self.endpoint = await aiocoap.Context.create_server_context(
            OscoreSiteWrapper(self.site, self.credentials), bind=address,
            transports=["simplesocketserver"])
        return self

    async def __aexit__(self, *exception):
        await self.endpoint.shutdown()
