#include "support_keys.h"

#include "support_proof.h"

ace_pop_key symmetric_key(const char *kid, const char *key)
{
    return (ace_pop_key){.type = ACE_KEY_SYMMETRIC, .kid = unhex(kid), .key = unhex(key)};
}

ace_pop_key public_key(uint32_t type, unsigned number)
{
    ace_bytes seed = hex("%08x", number);
    return (ace_pop_key){.type = type,
                         .key = hmac_sha256(seed, text("x")),
                         .y = type == ACE_KEY_P256 ? hmac_sha256(seed, text("y")) : text("")};
}

static const char *parameter(int label, ace_bytes value)
{
    return value.size > 0 ? format("%d: <%s>, ", label, spell(value)) : "";
}

const char *cnf_of(ace_pop_key key)
{
    const char *kid = parameter(2, key.kid);
    if (key.type == ACE_KEY_SYMMETRIC)
        return format("{1: {1: 4, %s%s}}", kid, parameter(-1, key.key));
    bool p256 = key.type == ACE_KEY_P256;
    return format("{1: {1: %d, %s-1: %d, %s%s}}", p256 ? 2 : 1, kid, p256 ? 1 : 6,
                  parameter(-2, key.key), parameter(-3, key.y));
}

recipe bound_to(ace_pop_key key)
{
    return (recipe){.cnf = cnf_of(key)};
}

recipe bound_to_kid(const char *kid)
{
    return (recipe){.cnf = format("{3: <%s>}", kid)};
}

recipe reissued(recipe r, const char *scope, int later)
{
    r.scope = scope;
    r.iat = format("%d", NOW + later);
    return r;
}

recipe from_other(recipe r)
{
    r.iss = "'other'";
    r.key = OTHER_KEY;
    return r;
}

ace_bytes identity_of(const char *kid)
{
    return cbor("{8: {1: {1: 4, 2: <%s>}}}", kid);
}

/* RFC 5869 for one block, from HMAC alone. */
ace_bytes derived_psk(ace_bytes token)
{
    ace_bytes info = cbor("['ACE-CoAP-DTLS-key-derivation', 16, <%s>]", spell(token));
    ace_bytes prk = hmac_sha256(unhex(repeat("00", 32)), hex(DERIVATION_KEY));
    return prefix(hmac_sha256(prk, hex("%s 01", spell(info))), 16);
}

void assert_key(ace_pop_key actual, ace_pop_key expected)
{
    ck_assert_uint_eq(actual.type, expected.type);
    ck_assert_str_eq(cnf_of(actual), cnf_of(expected));
}
