"""Requests that have the Token of a running observation (RFC 8613 section 4.1.3.5)."""
import coap
from test_observe import Observer, new_context, write


def test_plain_request_leaves_the_observation(site):
    observer = Observer(site.deploy(), new_context(site))
    for context in observer.context, new_context(site):
        request = coap.request(coap.GET, "/temperature", token=observer.token)
        assert context.ask(observer.peer, request).status == "2.05"
    write(site, b"1")
    assert observer.take().payload == b"1"
