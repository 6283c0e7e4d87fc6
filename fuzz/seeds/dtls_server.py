"""Seeds for the harness rs_dtls."""

from dtls_keys import UNUSABLE, ed25519, p256, psk
from notation import (GET, OBSERVE, POST, PUT, QUERY, Map, Option, cbor, message, path, script,
                      step)
from resource_server import (ACTIVE, CNF, EXP, HASHED, IAT, ISS, PROFILE, REFERENCE, SCOPE, claims,
                             exi, listings)

(CONFIGURE, POST_TOKEN, REQUEST, BY_KID, BY_TOKEN, BY_KEY, TICK, RESTART, NOTIFY, REVOKE, LISTED,
 RECHECK, FOR_OSCORE) = range(13)


def bound(changes: Map) -> bytes:
    return claims({CNF: psk(), **changes})


def post(changes: Map, key: int = 0, form: int = 0, session: int = 0, content_format: int = 61,
         failing: int = 0) -> bytes:
    return step(POST_TOKEN, key, form, 0, 0, failing, 0, session, content_format, bound(changes))


def repost(back: int = 0, form: int = 0) -> bytes:
    return step(POST_TOKEN, back, form)


def shake(kid: bytes = b"1") -> bytes:
    return step(BY_KID, cbor({8: psk(kid, b"")}))


def show(changes: Map, form: int = 0) -> bytes:
    return step(BY_TOKEN, 0, form, 0, bound(changes))


def ask(method: int = GET, target: str = "/a", *more: Option, session: int = 0) -> bytes:
    return step(REQUEST, session, 0, 0, 0, message(method, *path(target), *more))


def secrets() -> list[bytes]:
    other: Map = {ISS: "other", CNF: psk(key=b"another")}
    return [script(post({PROFILE: 1}), shake(), ask(), ask(PUT), ask(POST, "/b/c"), shake(b"2"),
                   ask(GET, "/a", (QUERY, b"q")), step(REQUEST), step(TICK, 100, 1), ask(),
                   shake()),
            script(show({}), ask(GET, "/a", (OBSERVE, b"")), step(NOTIFY), step(NOTIFY, 2),
                   post({CNF: {3: b"1"}, SCOPE: "write", IAT: 2}, session=1), ask(PUT),
                   step(NOTIFY), post({IAT: 1}), post({CNF: psk(b""), IAT: 3}), step(TICK, 100),
                   step(NOTIFY), post({}, session=1)),
            script(post({}), post(other, key=2), shake(), ask(), post({}), shake(),
                   post({CNF: {3: b"2"}}), post({CNF: psk(key=b"third")}), post({CNF: {3: b"1"}})),
            script(show(exi(1)), ask(), step(TICK, 9), repost(), step(TICK, 11), ask(), repost(),
                   post(exi(2)), step(RESTART), repost(),
                   step(POST_TOKEN, 0, 0, 0, 1, 0, 0, 0, 0, bound(exi(3)))),
            script(*(show({CNF: psk(b"%d" % n, b"%d" % n)}) for n in range(6)), ask(session=5)),
            script(show({EXP: 1005}), step(TICK, 5, 1), show({CNF: psk(b"2", b"another")}),
                   ask(session=1)),
            script(post({}, key=5), post({PROFILE: 2}), post({2: "s" * 1000}), post({}, failing=1),
                   post({}, content_format=19), post({}, content_format=60), step(BY_KID, b"x")),
            script(step(FOR_OSCORE, 0, 0, 0, bound({})), step(FOR_OSCORE, 0, 0, 0, claims({})),
                   repost(), post({}), shake(), step(TICK, 0, 1)),
            script(*(post({CNF: cnf}) for cnf in UNUSABLE))]


def derived() -> list[bytes]:
    kid_only: Map = {CNF: psk(key=b"")}
    return [script(step(CONFIGURE, 0, 0, 1), post(kid_only, key=5), post(kid_only), shake(), ask(),
                   post({**kid_only, SCOPE: "write"}), ask(PUT), post({CNF: {3: b"2"}})),
            script(step(CONFIGURE, 0, 0, 1), post(kid_only, failing=1), post(kid_only, failing=2),
                   post({**kid_only, 2: "s" * 940})),
            script(post(kid_only), post({}), post(kid_only))]


def public_keys() -> list[bytes]:
    return [script(post({CNF: make(b"c")}, key=7), step(BY_KEY, cbor(make(b"d")[1])),
                   step(BY_KEY, cbor(rival(b"c")[1])), step(BY_KEY, cbor(make(b"c")[1])), ask(),
                   post({CNF: {3: b"c"}}), show({CNF: make(b"c")}), shake(b"c"),
                   post({CNF: make(b"c"), ISS: "other"}, key=2), step(BY_KEY, cbor(make(b"c")[1])),
                   repost(1), step(BY_KEY, cbor(make(b"c")[1])), post({}),
                   step(BY_KEY, cbor(psk()[1])))
            for make, rival in [(p256, ed25519), (ed25519, p256)]]


def endings() -> list[bytes]:
    active: Map = {ACTIVE: True, EXP: None}
    return [script(step(CONFIGURE, 2), show({}, HASHED), ask(), step(REVOKE), ask(), step(NOTIFY),
                   *(repost(form=64 * how) for how in range(4)), post({}), step(REVOKE, 1)),
            script(step(CONFIGURE, 1), show({}, HASHED), *listings(LISTED), ask(), repost()),
            script(step(CONFIGURE, 1, 3), post(active, form=REFERENCE), shake(), ask(),
                   step(RECHECK, 0, 0, cbor({ACTIVE: True})), ask(), step(RECHECK), ask(), repost(),
                   step(REVOKE), repost(), repost(), show(active, REFERENCE)),
            script(step(CONFIGURE, 0, 7), *(post({ACTIVE: flag}, form=REFERENCE)
                                            for flag in (False, 1, None)),
                   post({**active, SCOPE: "x"}, form=REFERENCE),
                   post({**active, **exi(1)}, form=REFERENCE), shake(), step(RECHECK, 0, 1), ask())]


def seeds() -> list[bytes]:
    return secrets() + derived() + public_keys() + endings()
