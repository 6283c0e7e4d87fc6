#include "support_token.h"

#include <acecore/port.h>
#include <string.h>

static const char *either(const char *value, const char *usual)
{
    return value ? value : usual;
}

static const char *entry(int key, const char *value, const char *usual)
{
    value = either(value, usual);
    return *value ? format("%d: %s, ", key, value) : "";
}

recipe holder(unsigned number)
{
    return (recipe){.cnf = format("{4: {0: <%04x>, 2: <" SECRET ">}}", number)};
}

static ace_bytes make_claims(recipe r)
{
    if (r.claims)
        return encode(r.claims);
    return cbor("{%s%s%s%s%s%s%s}", entry(1, r.iss, "'as.example'"), entry(3, r.aud, "'sensor'"),
                entry(4, r.exp, format("%d", NOW + LIFETIME)), entry(5, r.nbf, OMIT),
                entry(8, r.cnf, OSC_WITH("")), entry(9, r.scope, "'read'"), either(r.more, ""));
}

static ace_aead aead_for(ace_bytes key, ace_bytes protected, ace_bytes iv)
{
    return (ace_aead){.alg = key.size == 16 ? 10 : 31,
                      .key = {.bytes = key},
                      .nonce = iv,
                      .aad = cbor("['Encrypt0', <%s>, <>]", spell(protected)),
                      .tag_size = key.size / 2};
}

static ace_bytes seal(ace_aead aead, ace_bytes plain)
{
    ace_buffer out = room(plain.size + aead.tag_size);
    memcpy(out.data, plain.data, plain.size);
    ck_assert(ace_port_seal(aead, out.data, plain.size));
    return written(out, out.size);
}

ace_bytes make_token(recipe r)
{
    const char *header = either(r.protected, "{1: 10}");
    ace_bytes protected = *header ? encode(header) : text("");
    ace_aead aead = aead_for(unhex(either(r.key, TOKEN_KEY)), protected, hex(IV));
    ace_bytes body =
        cbor("[<%s>, %s, <%s>]", spell(protected), either(r.unprotected, "{5: <" IV ">}"),
             spell(seal(aead, make_claims(r))));
    return hex("%s%s", either(r.tags, "d0"), spell(body));
}

static ace_bytes wrap(ace_bytes token, recipe r)
{
    return cbor("{1: <%s>, %s%s}", spell(token), entry(40, r.nonce1, "<" NONCE1 ">"),
                entry(43, r.id1, "<" ID1 ">"));
}

ace_bytes make_post(recipe r)
{
    return wrap(make_token(r), r);
}

ace_bytes post_of(ace_bytes token)
{
    return wrap(token, (recipe){0});
}

ace_bytes open_token(ace_bytes token, const char *key)
{
    ace_bytes protected = content(element(token, 0));
    ace_bytes iv = field(protected, 5);
    if (iv.size == 0)
        iv = field(element(token, 1), 5);
    ace_aead aead = aead_for(unhex(key), protected, content(iv));
    ace_bytes sealed = content(element(token, 2));
    ace_buffer plain = room(sealed.size - aead.tag_size);
    ck_assert(ace_port_open(aead, sealed, plain.data));
    return written(plain, plain.size);
}
