/* Making and discarding a security context (RFC 8613 section 3.2). */
#include <acecore/oscore.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "token/cose.h"
#include "wire/oscore.h"

#define MAX_INFO (ACE_MAX_ID_CONTEXT + 24u)

/* The secrets, until all of them are known. */
enum {
    SENDER_KEY = 0,
    RECIPIENT_KEY = ACE_MAX_KEY,
    COMMON_IV = 2 * ACE_MAX_KEY,
    PRK = COMMON_IV + ACE_AEAD_NONCE,
    SECRETS = PRK + ACE_PRK_SIZE
};

static const uint8_t key_label[] = "Key";
static const uint8_t iv_label[] = "IV";

/*@ requires ReadableKeying(keying) && Readable(id) && Readable(label) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_info(ace_keying keying, ace_bytes id, ace_bytes label, uint32_t length,
                            ace_buffer out)
{
    ace_hkdf_info info;
    info.valid = true;
    info.id = ace_item_of(ACE_BYTES, id);
    info.id_context = ace_item_of(keying.has_id_context ? ACE_BYTES : ACE_NULL, keying.id_context);
    info.alg = ace_item_number(keying.alg);
    info.type = ace_item_of(ACE_TEXT, label);
    info.length = ace_item_number(length);
    return ace_written(ace_hkdf_info_encode(0, info, out), out);
}

/*@ requires ReadableKeying(keying) && Readable(id) && Readable(label) && Writable(out);
    requires \valid_read(prk + (0 .. ACE_PRK_SIZE - 1));
    assigns out.data[0 .. out.size - 1];
*/
static bool expand(const uint8_t *prk, ace_keying keying, ace_bytes id, ace_bytes label,
                   ace_buffer out)
{
    uint8_t room[MAX_INFO];
    ace_bytes info = write_info(keying, id, label, out.size, ace_room(room, MAX_INFO));
    return info.size > 0 && ace_port_expand(prk, info, out);
}

/*@ requires ReadableKeying(keying) && \valid(secrets + (0 .. SECRETS - 1));
    assigns secrets[0 .. SECRETS - 1];
*/
static bool derive_secrets(ace_keying keying, uint8_t *secrets)
{
    uint32_t size = ace_cose_key_size(keying.alg);
    ace_bytes key = ace_view(key_label, sizeof key_label - 1);
    ace_bytes iv = ace_view(iv_label, sizeof iv_label - 1);
    ace_bytes none = {0};
    uint8_t *prk = secrets + PRK;
    return ace_port_extract(keying.master_salt, keying.master_secret, prk) &&
           expand(prk, keying, keying.sender_id, key, ace_room(secrets + SENDER_KEY, size)) &&
           expand(prk, keying, keying.recipient_id, key, ace_room(secrets + RECIPIENT_KEY, size)) &&
           expand(prk, keying, none, iv, ace_room(secrets + COMMON_IV, ACE_AEAD_NONCE));
}

/*@ requires \valid(context) && ReadableKeying(keying) && \valid_read(secrets + (0 .. SECRETS - 1));
    requires keying.sender_id.size <= ACE_MAX_ID && keying.recipient_id.size <= ACE_MAX_ID;
    requires keying.id_context.size <= ACE_MAX_ID_CONTEXT && IvLength(keying.alg) > 0;
    assigns *context;
*/
static void install(ace_oscore *context, ace_keying keying, const uint8_t *secrets)
{
    context->sequence = 0;
    context->window.top = 0;
    context->window.bits = 0;
    context->unanswered = 0;
    context->sender_id = ace_pack(keying.sender_id);
    context->recipient_id = ace_pack(keying.recipient_id);
    context->alg = (uint16_t)keying.alg;
    context->has_id_context = keying.has_id_context;
    context->id_context_size = (uint16_t)keying.id_context.size;
    ace_copy(keying.id_context, context->id_context);
    ace_copy(ace_view(secrets + SENDER_KEY, ACE_MAX_KEY), context->sender_key);
    ace_copy(ace_view(secrets + RECIPIENT_KEY, ACE_MAX_KEY), context->recipient_key);
    ace_copy(ace_view(secrets + COMMON_IV, ACE_AEAD_NONCE), context->common_iv);
}

ace_status ace_oscore_derive(ace_oscore *context, ace_keying keying)
{
    /* Equal IDs would give both directions one key and one set of nonces (section 3.3). */
    if (ace_cose_key_size(keying.alg) == 0 || keying.sender_id.size > ACE_MAX_ID ||
        keying.recipient_id.size > ACE_MAX_ID || keying.id_context.size > ACE_MAX_ID_CONTEXT ||
        ace_same(keying.sender_id, keying.recipient_id))
        return ACE_BAD_SETUP;

    uint8_t secrets[SECRETS] = {0};
    bool derived = derive_secrets(keying, secrets);
    if (derived)
        install(context, keying, secrets);
    ace_port_wipe(ace_room(secrets, SECRETS));
    return derived ? ACE_OK : ACE_PORT_FAILED;
}

void ace_oscore_discard(ace_oscore *context)
{
    ace_port_wipe(ace_room(context->sender_key, ACE_MAX_KEY));
    ace_port_wipe(ace_room(context->recipient_key, ACE_MAX_KEY));
    context->alg = 0;
}
