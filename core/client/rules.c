/* The client's payloads (RFC 9200 section 5.8, RFC 9203 sections 3 and 4). */
#include <acecore/client.h>
#include <acecore/profile.h>

#include "base/bytes.h"
#include "token/material.h"
#include "token/pop.h"
#include "wire/authz_info.h"
#include "wire/dtls.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

#define MAX_CNF (ACE_MAX_COSE_KEY + 8u)
#define MAX_TO_RS (ACE_MAX_NONCE + ACE_MAX_ID + 8u)

/*@ requires ReadableClientConfig(config) && Readable(hints) && Readable(cnf) && Readable(to_rs);
    requires Readable(series_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_request(ace_client_config config, ace_bytes hints, ace_bytes cnf,
                                ace_bytes to_rs, ace_bytes series_id, ace_buffer out)
{
    ace_hints given = ace_hints_decode(hints);
    bool usable =
        config.upload <= (ace_with(ACE_PART_WORKFLOW) ? ACE_UPLOAD_AND_TOKEN : ACE_UPLOAD_OFF) &&
        (ace_with(ACE_PART_DTLS) || (!config.dtls && !config.as_dtls));
    ace_result refused = {usable ? ACE_BAD_RESPONSE : ACE_BAD_SETUP, 0};
    if (!usable || (!given.valid && hints.size > 0))
        return refused;
    ace_item absent = {0};
    ace_item profile = ace_item_number(ACE_PROFILE_OF(config.dtls));
    ace_item audience = ace_item_of(ACE_TEXT, config.audience);
    ace_item scope = ace_item_of(config.aif ? ACE_BYTES : ACE_TEXT, config.scope);
    ace_item upload = ace_item_number((int64_t)config.upload - 1);
    ace_token_request request = {.req_cnf = ace_item_if_any(ACE_MAP, cnf),
                                 .audience = config.audience.size > 0 ? audience : given.audience,
                                 .scope = config.scope.size > 0 ? scope : given.scope,
                                 .client_id = ace_item_if_any(ACE_TEXT, config.id),
                                 .ace_profile = config.name_profile ? profile : absent,
                                 .cnonce = given.cnonce,
                                 .token_upload = config.upload != ACE_UPLOAD_OFF ? upload : absent,
                                 .to_rs = ace_item_if_any(ACE_BYTES, to_rs),
                                 .token_series_id = ace_item_if_any(ACE_BYTES, series_id)};
    return ace_finish(ace_token_request_encode(0, request, out));
}

/*@ requires ReadableClientConfig(config) && Readable(hints) && ReadablePopKey(key);
    requires Readable(series_id) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result ask(ace_client_config config, ace_bytes hints, ace_pop_key key,
                      ace_bytes series_id, ace_buffer out)
{
    uint8_t room[MAX_CNF] = {0};
    ace_bytes none = {0};
    ace_bytes cnf = none;
    if (key.type != ACE_KEY_NONE)
        cnf = ace_pop_write_cnf(key, ace_room(room, MAX_CNF));
    if (key.type != ACE_KEY_NONE && (cnf.size == 0 || key.type == ACE_KEY_SYMMETRIC)) {
        ace_result refused = {ACE_BAD_SETUP, 0};
        return refused;
    }
    return write_request(config, hints, cnf, none, series_id, out);
}

ace_result ace_client_write_request(ace_client_config config, ace_bytes hints, ace_buffer out)
{
    ace_pop_key none = {0};
    return ask(config, hints, config.dtls ? config.key : none, none.kid, out);
}

ace_result ace_client_write_relayed(ace_client_config config, ace_bytes hints, ace_bytes nonce1,
                                    ace_bytes recipient_id, ace_buffer out)
{
    uint8_t bytes[MAX_TO_RS];
    ace_buffer room = ace_room(bytes, MAX_TO_RS);
    ace_to_rs nonces = {true, ace_item_of(ACE_BYTES, nonce1), ace_item_of(ACE_BYTES, recipient_id)};
    ace_bytes to_rs = ace_written(ace_to_rs_encode(0, nonces, room), room);
    if (config.dtls || config.upload == ACE_UPLOAD_OFF || nonce1.size == 0 || to_rs.size == 0) {
        ace_result refused = {ACE_BAD_SETUP, 0};
        return refused;
    }
    ace_bytes none = {0};
    return write_request(config, hints, none, to_rs, none, out);
}

ace_result ace_client_write_update(ace_client_config config, ace_bytes hints, ace_bytes key_id,
                                   ace_buffer out)
{
    if (config.dtls && config.key.type != ACE_KEY_NONE)
        return ask(config, hints, config.key, key_id, out);
    ace_pop_key key = {ACE_KEY_REFERENCE, key_id, {0, 0}, {0, 0}};
    return ask(config, hints, key, key.y, out);
}

ace_result ace_client_write_post(ace_bytes token, ace_bytes nonce1, ace_bytes recipient_id,
                                 ace_buffer out)
{
    ace_authz_request post;
    post.valid = true;
    post.access_token = ace_item_of(ACE_BYTES, token);
    post.nonce1 = ace_item_if_any(ACE_BYTES, nonce1);
    post.client_recipient_id = ace_item_of(nonce1.size > 0 ? ACE_BYTES : ACE_ABSENT, recipient_id);
    return ace_finish(ace_authz_request_encode(0, post, out));
}

ace_agreement ace_client_agree(ace_client_config config, ace_material material, ace_bytes nonce1,
                               ace_bytes recipient_id, ace_bytes payload, uint8_t *salt)
{
    ace_agreement agreement = {0};
    ace_authz_response answer = ace_authz_response_decode(payload);
    ace_bytes sender_id = answer.server_recipient_id.bytes;
    agreement.nonce2 = answer.nonce2.bytes;
    agreement.status = ACE_BAD_PARAMETERS;
    if (!answer.valid || agreement.nonce2.size == 0 || agreement.nonce2.size > ACE_MAX_NONCE ||
        nonce1.size > ACE_MAX_NONCE || material.salt.size > ACE_MAX_NONCE ||
        sender_id.size > ACE_MAX_ID || ace_same(sender_id, recipient_id))
        return agreement;

    agreement.status = ACE_OK;
    agreement.keying =
        ace_keying_from(material, config.omit_absent_salt, nonce1, agreement.nonce2, salt);
    agreement.keying.sender_id = sender_id;
    agreement.keying.recipient_id = recipient_id;
    return agreement;
}

ace_result ace_client_write_identity(ace_bytes kid, ace_buffer out)
{
    uint8_t room[MAX_CNF] = {0};
    ace_pop_key key = {ACE_KEY_SYMMETRIC, kid, {0, 0}, {0, 0}};
    ace_psk_identity identity;
    identity.valid = true;
    identity.cnf = ace_item_if_any(ACE_MAP, ace_pop_write_cnf(key, ace_room(room, MAX_CNF)));
    return ace_finish(ace_psk_identity_encode(0, identity, out));
}
