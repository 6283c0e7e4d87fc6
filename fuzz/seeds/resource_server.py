"""Seeds for the harness rs."""

from notation import (ACCEPT, BLOCK1, BLOCK2, FORMAT, GET, HOST, NON, OBSERVE, OSCORE, PORT, POST,
                      PROXY_URI, PUT, QUERY, Map, Option, cbor, changed, message, path, plaintext,
                      script, step)

CONFIGURE, POST_TOKEN, REQUEST, UPDATE, UNSEALED, TICK, RESTART, DROP, NOTIFY = range(9)
EQUIP, REVOKE, LISTED, RECHECK = range(9, 13)
HASHED, REFERENCE = 2 | 8, 32  # forms of a token
ACTIVE = 10
CLOCKLESS, CNONCE, DECIMAL, AIF_HINTS, BLOCKWISE, NO_EXPIRY, OMIT_SALT, SHORT_WAIT = (
    1 << bit for bit in range(8))
ISS, AUD, EXP, NBF, IAT, CTI, CNF, SCOPE, PROFILE, NONCE, EXI = 1, 3, 4, 5, 6, 7, 8, 9, 38, 39, 40


def claims(changes: Map, holder: bytes = b"1") -> bytes:
    """A good token's, with these changes. The clock starts at 1000."""
    usual = {ISS: "as", AUD: "rs", EXP: 1100, SCOPE: "read", CNF: {4: {0: holder, 2: b"secret"}}}
    return cbor(changed(usual, changes))


def exi(number: int, seconds: int = 20) -> Map:
    return {EXP: None, EXI: seconds, CTI: b"rs" + bytes([number])}


def post(changes: Map, holder: bytes = b"1", key: int = 0, inner: int = 0) -> bytes:
    return step(POST_TOKEN, key, 0, inner, 0, 0, 0, claims(changes, holder))


def update(changes: Map, key: int = 0, client: int = 0) -> bytes:
    return step(UPDATE, key, 0, 0, client, 0, 0, 0, 0, 0, claims({CNF: {3: b"1"}, **changes}))


def ask(method: int = GET, target: str = "/a", *more: Option, client: int = 0) -> bytes:
    return step(REQUEST, client, 0, 0, 0, 0, 0, plaintext(method, *path(target), *more))


def plain(method: int = GET, target: str = "/a", *more: Option, kind: int = 0) -> bytes:
    return step(UNSEALED, 0, 0, 0, message(method, *path(target), *more, kind=kind))


def configure(flags: int, *more: int) -> bytes:
    return step(CONFIGURE, 0, flags, *more)


REPOST = step(POST_TOKEN, 0, 0, 0, 0, 0, 0)


def tokens() -> list[bytes]:
    material = {0: b"0123456789abcdef", 1: 1, 2: b"s", 3: 5, 4: 31, 5: b"s" * 30, 6: b"context"}
    aif = cbor([["/a", 5], ["/b/c", 2]])
    return [script(post({}), ask(), ask(PUT), ask(POST, "/b/c")),
            script(post({AUD: ["x", "group"], EXP: 1100.5, NBF: 900, PROFILE: 2,
                         SCOPE: "read write", CNF: {4: material}}, key=3), ask(PUT)),
            script(configure(AIF_HINTS), plain(), post({SCOPE: aif}), ask(), ask(POST),
                   ask(GET, "/a", (QUERY, b"q"))),
            script(configure(NO_EXPIRY | OMIT_SALT), post({EXP: None, AUD: None}), ask()),
            script(post({}, inner=5), ask(), post({}, inner=6), post({AUD: None}, key=7)),
            script(post({SCOPE: "r" * 513})), script(post({2: "s" * 1000})),
            script(post({2: "s" * 1800}))]


def histories() -> list[bytes]:
    fresh: Map = {NONCE: b"CNONCE_0", IAT: 1090, NBF: 1090}
    return [script(post({}), ask(), step(TICK, 50, 1), ask(), step(RESTART), ask()),
            script(configure(CLOCKLESS | CNONCE), plain(), post(fresh), ask(), step(TICK, 5),
                   plain(), post({**fresh, NONCE: b"CNONCE_1"}), ask()),
            script(configure(CLOCKLESS), post(exi(1)), ask(), step(TICK, 9), REPOST, ask(),
                   post(exi(2, 5), b"2"), step(TICK, 6), ask(), step(RESTART), REPOST),
            script(configure(DECIMAL, 0, 0, 1), post(exi(49)), ask(), post(exi(51), b"2"), ask(),
                   post(exi(50), b"3")),
            script(configure(SHORT_WAIT, 2), *(post(exi(n), b"%d" % n) for n in range(1, 6)),
                   step(TICK, 13, 1), post({})),
            script(*(part for n in range(4) for part in (post({}, b"%d" % n), ask())),
                   ask(client=1), step(DROP, 0), ask()),
            script(post({IAT: 1}), ask(GET, "/a", (OBSERVE, b"")), step(NOTIFY), REPOST,
                   update({IAT: 2}), step(UPDATE, 0, 0, 0, 1), step(NOTIFY, 0, 1)),
            script(post({}), ask(), update({SCOPE: "write", IAT: 3, **exi(1)}, key=5),
                   step(NOTIFY), ask(PUT), update({IAT: 2}), post({}), step(DROP), step(NOTIFY))]


def limits() -> list[bytes]:
    """Values just beyond what is taken."""
    materials: list[Map] = [{0: None}, {0: b"i" * 17}, {5: b"s" * 65}, {6: b"c" * 33}]
    first_id2 = b"\0\x14"
    parameters: list[Map] = [{40: b"n" * 65, 43: b""}, {40: b"n"}, {40: b"n", 43: b"i" * 8},
                             {40: b"n", 43: first_id2}]
    scopes = [[["/a", 1 << 39]], [["/a", 128]], [["/x", 1]], [["/a", 1]] * 65]
    numbers = [b"rs1x1", b"rs" + b"1" * 19, b"rs" + b"\xff" * 8]
    return [*(post({CNF: {4: changed({0: b"1", 2: b"s"}, material)}}) for material in materials),
            *(step(POST_TOKEN, *[0] * 6, claims({}), cbor(more)) for more in parameters),
            *(post({SCOPE: cbor(scope)}) for scope in scopes),
            *(script(configure(flags), *(post({**exi(0), CTI: cti}) for cti in numbers))
              for flags in (0, DECIMAL)),
            script(post({IAT: -1}), post({IAT: 1 << 32}), ask(), update({CNF: {3: b"i" * 17}}))]


def rivals() -> list[bytes]:
    """Tokens and contexts that meet."""
    fresh: Map = {NONCE: b"CNONCE_0", IAT: -5, EXP: (1 << 63) - 1}
    return [script(configure(CLOCKLESS | CNONCE), plain(), post(fresh), step(TICK, 16), post(fresh),
                   step(RESTART), post(fresh), post({NBF: 5}), post({NBF: 5, IAT: 4})),
            script(post({}), ask(), post({IAT: 9}, b"2"), ask(), REPOST, update({}, client=2),
                   update({CNF: {3: b"2"}, IAT: 9}, client=1), update({}, client=1)),
            script(post({}), post({IAT: 2}), ask(client=1), ask(),
                   post({ISS: "other"}, key=2), ask()),
            script(post({}), ask(), post({}, b"2"), ask(), ask(client=1), post({}, b"3"), ask(),
                   ask(client=1), ask(client=2)),
            script(post({SCOPE: cbor([["/a", 1]])}), ask(), ask(PUT), ask(POST, "/b/c")),
            script(post(exi(3, 5)), ask(), update(exi(1, 50)), step(TICK, 5), ask(),
                   post(exi(2), b"2"), post(exi(3, 5))),
            script(post({}), ask(),
                   step(UPDATE, *[0] * 6, 1, 0, 0, claims({CNF: {3: b"1"}, **exi(1)})),
                   step(NOTIFY, 0, 1), step(NOTIFY), step(DROP), post({}), step(NOTIFY))]


def deadlines() -> list[bytes]:
    """The very second at which a right ends, however its timer was treated."""
    others = [post({}, b"%d" % n) for n in range(2, 6)]
    return [script(post({EXP: 1010}), ask(), step(TICK, 9), ask(), step(TICK, 1), ask()),
            script(post(exi(1)), *others, step(TICK, 20), post(exi(1))),
            script(post({}), ask(), update(exi(1)), step(TICK, 10), update(exi(1)), step(TICK, 10),
                   ask())]


def messages() -> list[bytes]:
    return [script(configure(0, 0, 1), post({}), REPOST, step(TICK, 1), REPOST),
            script(configure(BLOCKWISE), post({}), ask(GET, "/a", (BLOCK2, b"\1"), (BLOCK1, b"")),
                   ask(GET, "/.well-known/core"), ask(POST, "/authz-info")),
            script(plain(GET, "/.well-known/core", (HOST, b"h"), (PORT, b"1"), (ACCEPT, b"\x28")),
                   plain(POST, "/authz-info", (FORMAT, b"\0")),
                   plain(GET, "/a", (1, b""), kind=NON),
                   plain(GET, "/a", (PROXY_URI, b"u")), plain(POST, "", (OSCORE, b"\x09\0\0\1")))]


def listings(operation: int) -> list[bytes]:
    """Revocation lists. The last one names the latest token."""
    lists: list[Map] = [{}, {0: []}, {0: [b"\1", b"\2" * 33]}, {0: [1]}]
    return [*(step(operation, 0, cbor(each)) for each in lists),
            step(operation, 1, cbor({0: [b"\1" * 33, 0]})[:-1])]


def endings() -> list[bytes]:
    """Revocation and introspection."""
    def posted(form: int, changes: Map, key: int = 0) -> bytes:
        return step(POST_TOKEN, key, form, 0, 0, 0, 0, claims(changes))

    active: Map = {ACTIVE: True}
    by_reference = step(UPDATE, 0, REFERENCE, *[0] * 7, claims({CNF: {3: b"1"}, **active}))
    return [script(step(EQUIP, 2), posted(HASHED, {}), ask(), step(REVOKE), ask(), step(NOTIFY),
                   *(step(POST_TOKEN, 0, 64 * how) for how in range(4)), step(REVOKE)),
            script(step(EQUIP, 3), posted(HASHED, {2: "s" * 300}), ask(), *listings(LISTED), ask()),
            script(step(REVOKE), post({}), step(REVOKE), step(EQUIP, 1),
                   *(posted(form, {}, key) for form in (0, 2, 3, HASHED) for key in (0, 5, 7)),
                   post({2: "s" * 1000}), step(REVOKE)),
            script(step(EQUIP, 0, 2), posted(REFERENCE, {**active, EXP: None}), ask(), by_reference,
                   by_reference, step(RECHECK, 1, 0, cbor(active)), ask(),
                   step(RECHECK, 1, 0, cbor({ACTIVE: False})), ask(), step(EQUIP), step(RECHECK)),
            script(step(EQUIP, 0, 7), posted(REFERENCE, {}), posted(REFERENCE, {ACTIVE: False}),
                   posted(REFERENCE, {**active, AUD: "x"}), plain(POST, "/authz-info"),
                   step(POST_TOKEN, 0, REFERENCE, 0, 0, 0, 0, claims(active), cbor({})))]


def seeds() -> list[bytes]:
    return tokens() + limits() + histories() + rivals() + deadlines() + messages() + endings()
