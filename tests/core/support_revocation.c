#include "support_revocation.h"

#include <mbedtls/base64.h>
#include <mbedtls/md.h>

static ace_bytes base64url(ace_bytes bytes)
{
    ace_buffer out = room(2 * bytes.size + 5);
    size_t size = 0;
    ck_assert(!mbedtls_base64_encode(out.data, out.size, &size, bytes.data, bytes.size));
    while (size > 0 && out.data[size - 1] == '=')
        size--;
    for (size_t i = 0; i < size; i++)
        out.data[i] = out.data[i] == '+' ? '-' : out.data[i] == '/' ? '_' : out.data[i];
    return written(out, size);
}

ace_bytes hash_of(ace_bytes token)
{
    ace_bytes input = base64url(token);
    ace_buffer digest = room(32);
    ck_assert(!mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), input.data, input.size,
                          digest.data));
    return hex("01 %s", spell(written(digest, digest.size)));
}

recipe hashable(recipe r)
{
    r.protected = "{1: 10, 5: <" IV ">}";
    r.unprotected = "{}";
    r.tags = "d83d d0";
    return r;
}

test_rs *with_revocation(test_rs *rs, uint32_t count)
{
    rs->config.revoked = reserve(count * sizeof(ace_revoked));
    rs->config.revoked_count = count;
    return rs;
}

void revoke_token(test_rs *rs, ace_bytes token)
{
    ck_assert_int_ne(ace_rs_revoke(&rs->server.rs, hash_of(token)), 0);
    ace_rs_sweep(&rs->server, rs->now);
}

ace_status take_list(test_rs *rs, ace_bytes response)
{
    ace_status status = ace_rs_revoke_listed(&rs->server.rs, response);
    ace_rs_sweep(&rs->server, rs->now);
    return status;
}
