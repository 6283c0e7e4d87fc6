"""Seeds for the workflow draft, in each harness that it reaches."""

from itertools import product

import authorization_server as server
import client
import dtls_client
import dtls_server
import resource_server
from dtls_keys import ed25519, p256, psk
from notation import (BAD_REQUEST, CREATED, FORBIDDEN, GET, OSCORE, POST, PUT, UNAUTHORIZED, Map,
                      cbor, changed, message, path, script, step)
from resource_server import CNF, IAT, SCOPE, claims, exi

UPLOAD, HASH, TO_RS, FROM_RS, RS_CNF2, AUDIENCE2, ANCHORS, SERIES = range(48, 56)
SERIES_CLAIM, X5CHAIN, RS_CNF = 42, 24, 41
NONCES = cbor({40: b"nonce__1", 43: b"c"})
ANSWER = cbor(client.NONCE2)
MEMBERS: Map = {AUDIENCE2: ["a", "b"], RS_CNF2: [p256(b"a"), ed25519(b"b")]}
VOUCHED: Map = {ANCHORS: [p256(b"A"), {X5CHAIN: b"der"}, {X5CHAIN: [b"der", b"ca"]}, psk(), {}]}
RESTRICTED: list[Map] = [{1: {1: 1, -1: 6, -2: b"c" * 32, **use}} for use in
                         list[Map]([{3: -8}, {3: -7}, {4: [1, 2]}, {4: [1]}])]


def uploaded(wish: int) -> Map:
    """What the table puts in a response after an upload."""
    return {1: b"token" if wish == 2 else None, UPLOAD: 0, HASH: b"\1" * 33 if wish == 1 else None}


def at_as() -> list[bytes]:
    follow, latest_series, signing_key = 8, 4, 7
    workflow, reachable, group, names, keys, anchors, no_rs_key = (1 << bit for bit in range(7))
    equip = step(server.EQUIP, server.DTLS, 1, 1)
    own: Map = {server.REQ_CNF: p256(b"c")}

    def uploads(wish: int) -> bytes:
        def ask(more: Map, last: int = 0) -> bytes:
            request = cbor(changed({UPLOAD: wish}, more))
            return server.ask(request[:-1] if last else request, key_of=last)

        again: Map = {server.REQ_CNF: {3: 0}}
        return script(equip, step(follow, workflow | reachable, 0, 0, b"", ANSWER),
                      ask({TO_RS: NONCES}), ask(again, 1), ask({}), ask({server.PROFILE: 1}),
                      ask(again, 1), ask(own), ask({**own, SERIES: 0}, latest_series),
                      ask({SERIES: 0}, latest_series), ask({**own, SERIES: b"other"}))

    faulty: list[Map] = [{UPLOAD: 3}, {TO_RS: NONCES}, {UPLOAD: 0, TO_RS: b""},
                         *({UPLOAD: 0, TO_RS: cbor({40: nonce, 43: name})} for nonce, name in
                           [(b"", b""), (b"n" * 65, b""), (b"n", b"i" * 8)])]
    faulty.extend({server.REQ_CNF: key} for key in RESTRICTED)
    groups = [(names | keys, 2, 0), (names | anchors | no_rs_key, 2, 0), (anchors, 0, 0),
              (names | keys, 25, 0), (names | keys | anchors, 0, 9), (keys, 2, 90)]
    return [*map(uploads, range(3)),
            script(step(server.EQUIP, server.DTLS, 2, 2), step(follow, workflow | reachable),
                   *(server.ask(cbor(request)) for request in faulty)),
            *(script(step(follow, workflow | reachable, 0, 0, b"", answer),
                     server.ask(cbor({UPLOAD: 1, TO_RS: NONCES})))
              for answer in (b"", b"\xa0", cbor({42: b"n" * 200, 44: b""}))),
            script(equip, step(follow, anchors | no_rs_key, 0, 0, b"der"), server.ask(cbor(own))),
            *(script(step(server.CONFIGURE, 0, 4, signing_key), equip,
                     step(follow, workflow | group | flags, count, room, b"der"),
                     server.ask(cbor(changed(own, {UPLOAD: 0}))), server.ask(cbor({})))
              for flags, count, room in groups)]


def grants() -> list[bytes]:
    def grant(flags: int, kind: int, response: Map, name: bytes = b"b") -> bytes:
        return step(flags, kind, name, cbor(changed({1: b"token", 2: 100}, response)))

    dtls, update, upload = 1, 2, 4
    material: Map = {CNF: client.RESPONSE[CNF], FROM_RS: ANSWER}
    public: list[Map] = [MEMBERS, VOUCHED, {**VOUCHED, AUDIENCE2: ["b"]},
                         {**MEMBERS, AUDIENCE2: ["b"]}, {RS_CNF: p256(b"r"), SERIES: b"s"},
                         {RS_CNF: p256(b"r"), SERIES: b""}]
    public.extend({RS_CNF: key} for key in RESTRICTED)
    return [*(grant(upload * setting, 0, {**material, **uploaded(wish)})
              for setting, wish in product(range(4), range(3))),
            *(grant(upload | update, 0, {UPLOAD: outcome}) for outcome in range(3)),
            *(grant(dtls | upload, 0, {**uploaded(0), CNF: psk(kid)}) for kid in (b"", b"1")),
            *(grant(dtls, 0, changed({CNF: psk()}, more))
              for more in list[Map]([MEMBERS, VOUCHED, {AUDIENCE2: ["b"]}])),
            *(grant(dtls, 1, response, name) for response in public for name in (b"b", b"x", b"")),
            step(0, 0, b"", cbor({2: {0: 8}, -1: "title"}))]


def at_client() -> list[bytes]:
    def flow(wish: int) -> bytes:
        first = changed(client.RESPONSE, {**uploaded(wish), FROM_RS: ANSWER})
        return script(step(client.CONFIGURE, 4 * (wish + 1)), client.hints(),
                      client.answer(CREATED, first), client.DONE, step(client.RESTART),
                      client.answer(FORBIDDEN), client.hints("write"),
                      client.answer(CREATED, changed({2: 100}, uploaded(wish))), client.DONE,
                      client.answer(UNAUTHORIZED, form=client.UNPROTECTED), *client.FLOW)

    failed = client.answer(CREATED, changed(client.RESPONSE, {UPLOAD: 1}))
    return [*map(flow, range(3)),
            script(step(client.CONFIGURE, 4, 0, b"c", b"", b"rs", b"read"), failed,
                   client.answer(UNAUTHORIZED), client.hints(),
                   client.answer(BAD_REQUEST, {2: {0: 6}}), failed, client.AGREE, client.DONE),
            script(step(client.CONFIGURE, 4), step(client.ANSWER, 0, 0, 0, 0, b"\x81"),
                   step(client.ANSWER, 0, 0, 1), client.hints(),
                   client.answer(CREATED, changed(client.RESPONSE, {**uploaded(0), FROM_RS: b"0"})),
                   *client.FLOW)]


def at_dtls_client() -> list[bytes]:
    c, share, upload = dtls_client, 7, 8
    modes: list[tuple[int, int, Map]] = [
        (0, 0, {}), (c.TOKEN_IDENTITY, 0, {}),
        (0, 1, {CNF: None, RS_CNF: p256(b"r"), SERIES: b"s"})]
    return [*(script(step(c.CONFIGURE, flags | upload * (wish + 1), kind), c.hints(),
                     c.grant({**keys, **uploaded(wish)}), c.DONE, step(c.RESTART), step(share),
                     *c.WIDEN, c.grant({CNF: None, **uploaded(wish)}), c.DONE, c.LOST, *c.FLOW)
              for (flags, kind, keys), wish in product(modes, range(3))),
            *(script(step(c.CONFIGURE, 0, 1, b"a"), step(share, b"b"), c.hints(),
                     c.grant({CNF: None, **keys}), c.ACCEPT, c.DONE, step(share, b"x"),
                     step(share, b"b"), c.ACCEPT, step(c.RESTART), c.DONE)
              for keys in (MEMBERS, VOUCHED))]


def at_rs() -> list[bytes]:
    rs, upload_token, upload_datagram = resource_server, 13, 14

    def upload(changes: Map, more: bytes = b"") -> bytes:
        return step(upload_token, *[0] * 6, claims(changes), more)

    def update(changes: Map) -> bytes:
        return upload({CNF: {3: b"1"}, SCOPE: "write", **changes}, cbor({}))

    requests = [message(GET, *path("/a")), message(POST, (OSCORE, b"\x09\0\0\1")), b"",
                message(GET, *path("/.well-known/core"))]
    return [script(step(rs.CONFIGURE, 2, 0, 0, 1), update({}), upload({}), update({}), rs.ask(),
                   update({IAT: 2}), rs.ask(PUT), update({IAT: 1}), update({IAT: 3, **exi(1)}),
                   step(rs.RESTART), update({}), upload({SCOPE: "x"}), rs.post({CNF: {}})),
            script(*(step(upload_datagram, 0, 0, 0, request) for request in requests))]


def at_dtls_rs() -> list[bytes]:
    rs, upload_token = dtls_server, 13

    def upload(changes: Map, updated_rights: int = 0) -> bytes:
        return step(upload_token, *[0] * 6, updated_rights, 42, rs.bound(changes))

    def whole(series: bytes, updated_rights: int = 1) -> bytes:
        return upload({CNF: p256(b"c"), SERIES_CLAIM: series}, updated_rights)

    def update(series: bytes) -> bytes:
        return upload({CNF: {3: b"c"}, SERIES_CLAIM: series, SCOPE: "write"})

    shake = step(rs.BY_KEY, cbor(p256(b"c")[1]))
    return [script(update(b"s"), upload({CNF: p256(b"c"), SERIES_CLAIM: b"s"}),
                   step(rs.TICK, 70, 1), shake, update(b"t"), update(b"s"), rs.ask(PUT),
                   update(b"s" * 17), step(rs.RESTART), update(b"s"), shake),
            script(whole(b"s"), whole(b"s", 0), shake, whole(b"t"), whole(b"s"), rs.ask(),
                   whole(b"t", 0), whole(b"s"), step(rs.RESTART), whole(b"t"), shake,
                   upload({}, 1), upload({}), upload({CNF: {3: b"1"}}, 1)),
            script(step(rs.CONFIGURE, b"", b"\2\0"), upload({SERIES_CLAIM: b"s"}), upload(exi(1)),
                   rs.shake(), rs.ask(), upload({CNF: {3: b"1"}, SERIES_CLAIM: b"s"}),
                   *(upload({CNF: key}) for key in RESTRICTED)),
            script(step(rs.CONFIGURE, 1), *(rs.post({CNF: p256(b"c"), IAT: n}, key=7, form=2)
                                            for n in range(4)), step(rs.REVOKE), rs.repost())]
