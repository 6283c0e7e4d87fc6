"""The Content-Format of each kind of answer from the revocation list (RFC 9770 sections 7 to 9)."""
import cbor2

import coap
from as_queries import CURSOR, MORE, TRL_FORMAT, Device, token_hash, trl_request

MAX_N = 16


def answer(device, *queries):
    response = device.ask(trl_request(*queries))
    assert (response.status, response.option(coap.CONTENT_FORMAT)) == ("2.05", TRL_FORMAT)
    return cbor2.loads(response.payload)


def test_each_success_is_ace_trl_cbor(site):
    site.register("--revocation")
    phone, rs = Device(site, "client.ini"), Device(site, "rs.ini")
    assert answer(rs)[CURSOR] is answer(rs, "diff=0")[CURSOR] is None
    for _ in range(MAX_N + 2):
        site.admin("revoke", "--token", token_hash(phone.fetch()).hex())
    for queries in (), ("diff=1",), ("diff=0", f"cursor={MAX_N}"):
        assert answer(rs, *queries)[CURSOR] == MAX_N + 1
    lost = answer(rs, "diff=0", "cursor=0")
    assert (lost[CURSOR], lost[MORE]) == (None, True)
