/* Answering an introspection request (RFC 9200 section 5.9). */
#include <acecore/as_revocation.h>

#include "base/bytes.h"
#include "wire/cwt.h"
#include "wire/revocation.h"

ace_bytes ace_as_asked_token(ace_bytes request)
{
    ace_introspection_request decoded = ace_introspection_request_decode(request);
    return ace_view(decoded.token.bytes.data, decoded.valid ? decoded.token.bytes.size : 0);
}

/* An inactive token's answer says nothing else (RFC 7662 section 2.2). */
/*@ requires Readable(stored) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_introspection(bool active, ace_bytes stored, ace_buffer out)
{
    ace_claims none = {0};
    ace_claims claims = active ? ace_claims_decode(stored) : none;
    if (active && !claims.valid) {
        ace_result damaged = {ACE_BAD_STATE, 0};
        return damaged;
    }
    ace_item flag = {ACE_BOOL, {0, 0}, active};
    claims.active = flag;
    return ace_finish(ace_claims_encode(0, claims, out));
}

ace_introspection ace_as_introspect(ace_device asker, ace_token_record record, int64_t now,
                                    ace_bytes request, ace_buffer out)
{
    ace_introspection refused = {ACE_INVALID_REQUEST, 0, false};
    if (ace_as_asked_token(request).size == 0)
        return refused;
    refused.status = ACE_FORBIDDEN;
    if (record.found && !ace_same(asker.name, asker.is_client ? record.client_id : record.audience))
        return refused;
    bool active = record.found && !record.revoked && now < record.expires;
    ace_result written = write_introspection(active, record.claims, out);
    ace_introspection answer = {written.status, written.size, active};
    return answer;
}
