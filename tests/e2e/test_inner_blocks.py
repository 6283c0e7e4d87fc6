"""Blocks inside OSCORE at the endpoints that the core answers itself."""
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import cbor2
import pytest

import coap
import oscore
from as_queries import ACTIVE, introspection
from coap import GET, PUT, Message, Peer
from deployment import AUDIENCE
from online_rs import REFERENCE, PatientPeer, deploy
from test_blockwise import BLOCK1, BLOCK2, block, cut
from test_workflow_as import ANSWER, FIRST, FROM_RS, set_up
from test_workflow_rs import deploy as deploy_for_uploads, first_token


def in_blocks(context, peer, request, size):
    """The last response and the whole payload, with both directions in blocks of this size."""
    *early, last = cut(request, size) or [request]
    for each in early:
        assert context.ask(peer, each).status == "2.31"
    last = replace(last, options=last.options + [block(BLOCK2, 0, size=size)])
    response = first = context.ask(peer, last)
    assert first.option(BLOCK1) == last.option(BLOCK1)
    body = response.payload
    while (response.option(BLOCK2) or b"\0")[-1] & 8:
        assert len(response.payload) == size
        later = block(BLOCK2, len(body) // size, size=size)
        response = context.ask(peer, Message(request.code, request.options + [later]))
        assert response.code == first.code
        body += response.payload
    assert len(response.payload) <= size
    return first.status, body


@pytest.mark.parametrize("size", [16, 1024])
def test_token_and_introspection(site, size):
    context, peer = site.register().as_context(), Peer(site.auth.uri)
    status, body = in_blocks(context, peer, oscore.token_request({oscore.AUDIENCE: AUDIENCE}), size)
    assert (status, len(site.sql("SELECT * FROM tokens"))) == ("2.01", 1)
    question = introspection(cbor2.loads(body)[oscore.ACCESS_TOKEN])
    assert cbor2.loads(in_blocks(context, peer, question, size)[1])[ACTIVE] is True


@pytest.mark.parametrize("size", [16, 1024])
def test_discovery_at_both_servers(site, size):
    links = coap.request(GET, "/.well-known/core")
    rs, auth = Peer(site.deploy().rs.uri), Peer(site.auth.uri)
    for context, peer in (site.post_minted(rs)[1], rs), (site.as_context(), auth):
        assert in_blocks(context, peer, links, size) == ("2.05", context.ask(peer, links).payload)


@pytest.mark.parametrize("by_reference", [False, True])
def test_update(site, by_reference):
    deploy(site, *REFERENCE) if by_reference else site.deploy()
    site.admin("grant", "phone", AUDIENCE, "write")
    phone, peer = site.phone if by_reference else site.as_context(), PatientPeer(site.rs.uri)
    token, material = site.fetch_token(phone, {oscore.SCOPE: "read"})
    context = oscore.post_token(peer, token, material)[1]
    update = oscore.update_request(site.fetch_update(phone, material, "write"))
    assert in_blocks(context, peer, update, 16) == ("2.01", b"")
    assert context.ask(peer, coap.request(PUT, "/temperature", b"1")).status == "2.04"


def test_upload_by_the_as(site):
    auth = deploy_for_uploads(site)
    status, body = in_blocks(auth, Peer(site.rs.uri), first_token(site)[0], 16)
    assert status == "2.01" and len(cbor2.loads(body)) == 2


def test_token_that_waits_for_its_upload(site):
    rs, context = set_up(site)
    peer, request = PatientPeer(site.auth.uri), oscore.token_request(FIRST)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(in_blocks, context, peer, request, 16)
        rs.take()
        rs.answer(payload=ANSWER)
    assert cbor2.loads(answer.result()[1])[FROM_RS] == ANSWER


def test_another_context_cannot_finish_a_request_or_fetch_its_response(site):
    site.register().admin("add-client", "fob", "--out", "fob.ini")
    phone, fob, peer = site.as_context(), site.as_context("fob.ini"), Peer(site.auth.uri)
    request = oscore.token_request({oscore.AUDIENCE: AUDIENCE})
    first, last = cut(request)
    assert phone.ask(peer, first).status == "2.31"
    assert fob.ask(peer, last).status == "4.08"
    last.options = last.options + [block(BLOCK2, 0)]
    assert phone.ask(peer, last).status == "2.01"
    later = Message(request.code, request.options + [block(BLOCK2, 1)])
    assert (fob.ask(peer, later).status, phone.ask(peer, later).status) == ("4.08", "2.01")
