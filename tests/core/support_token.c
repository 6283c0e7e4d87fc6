#include "support_token.h"

#include <acecore/port.h>
#include <string.h>

#include "support_proof.h"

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

recipe update_of(unsigned number, const char *scope, int later)
{
    return (recipe){
        .cnf = format("{3: <%04x>}", number), .scope = scope, .iat = format("%d", NOW + later)};
}

recipe with_exi(recipe r, unsigned sequence, unsigned exi)
{
    r.exp = OMIT;
    r.exi = format("%u", exi);
    r.cti = format("<'sensor' %08x>", sequence);
    return r;
}

recipe with_cnonce(recipe r, ace_bytes cnonce)
{
    r.cnonce = format("<%s>", spell(cnonce));
    return r;
}

recipe around(ace_bytes inner)
{
    return (recipe){.claims = format("#%s", spell(inner))};
}

static ace_bytes make_claims(recipe r)
{
    if (r.claims)
        return encode(r.claims);
    const char *timing = format("%s%s%s%s", entry(6, r.iat, OMIT), entry(7, r.cti, OMIT),
                                entry(39, r.cnonce, OMIT), entry(40, r.exi, OMIT));
    return cbor("{%s%s%s%s%s%s%s%s}", entry(1, r.iss, "'as.example'"), entry(3, r.aud, "'sensor'"),
                entry(4, r.exp, format("%d", NOW + LIFETIME)), entry(5, r.nbf, OMIT),
                entry(8, r.cnf, OSC_WITH("")), entry(9, r.scope, "'read'"), timing,
                either(r.more, ""));
}

static bool is_gcm(int32_t alg)
{
    return alg >= ACE_A128GCM && alg <= ACE_A256GCM;
}

static ace_aead aead_for(int32_t alg, ace_bytes key, ace_bytes protected, ace_bytes iv)
{
    return (ace_aead){.alg = alg,
                      .key = {.bytes = key},
                      .nonce = iv,
                      .aad = cbor("['Encrypt0', <%s>, <>]", spell(protected)),
                      .tag_size = alg == ACE_AES_CCM_16_64_128 ? 8 : 16};
}

static int32_t ccm_for(ace_bytes key)
{
    return key.size == 16 ? ACE_AES_CCM_16_64_128 : ACE_AES_CCM_16_128_256;
}

static ace_bytes seal(ace_aead aead, ace_bytes plain)
{
    ace_buffer out = room(plain.size + aead.tag_size);
    memcpy(out.data, plain.data, plain.size);
    ck_assert(ace_port_seal(aead, out.data, plain.size));
    return written(out, out.size);
}

static ace_bytes make_encrypted(recipe r, ace_bytes protected)
{
    const char *iv = is_gcm(r.alg) ? SHORT_IV : IV;
    ace_aead aead = aead_for(r.alg, unhex(r.key), protected, unhex(iv));
    ace_bytes body =
        cbor("[<%s>, %s, <%s>]", spell(protected), either(r.unprotected, format("{5: <%s>}", iv)),
             spell(seal(aead, make_claims(r))));
    return hex("%s%s", either(r.tags, "d0"), spell(body));
}

/* COSE_Sign1 or COSE_Mac0 (RFC 9052 sections 4.4 and 6.3). */
static ace_bytes make_readable(recipe r, ace_bytes protected)
{
    bool signs = r.alg == ACE_ES256;
    const char *claims = spell(make_claims(r));
    ace_bytes covered =
        cbor("['%s', <%s>, <>, <%s>]", signs ? "Signature1" : "MAC0", spell(protected), claims);
    ace_bytes proof =
        signs ? es256_sign(unhex(r.key), covered) : hmac_sha256(unhex(r.key), covered);
    if (r.alg == ACE_HMAC_256_64)
        proof = prefix(proof, 8);
    ace_bytes body = cbor("[<%s>, %s, <%s>, <%s>]", spell(protected), either(r.unprotected, "{}"),
                          claims, spell(proof));
    return hex("%s%s", either(r.tags, signs ? "d2" : "d1"), spell(body));
}

ace_bytes make_token(recipe r)
{
    r.key = either(r.key, TOKEN_KEY);
    if (r.alg == 0)
        r.alg = ccm_for(unhex(r.key));
    const char *header = either(r.protected, format("{1: %d}", r.alg));
    ace_bytes protected = *header ? encode(header) : text("");
    bool readable = r.alg == ACE_ES256 || r.alg == ACE_HMAC_256_64 || r.alg == ACE_HMAC_256_256;
    return readable ? make_readable(r, protected) : make_encrypted(r, protected);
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

ace_bytes make_update(recipe r)
{
    return cbor("{1: <%s>}", spell(make_token(r)));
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
    ace_aead aead = aead_for(ccm_for(unhex(key)), unhex(key), protected, content(iv));
    ace_bytes sealed = content(element(token, 2));
    ace_buffer plain = room(sealed.size - aead.tag_size);
    ck_assert(ace_port_open(aead, sealed, plain.data));
    return written(plain, plain.size);
}
