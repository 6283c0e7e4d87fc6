/* Making and discarding a security context (RFC 8613 section 3.2). */
#include <acecore/oscore.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "token/cose.h"
#include "wire/oscore.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/writing.acsl"
#endif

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

/*@ predicate KeyingApart(ace_keying k, uint8_t *b, integer n) = \separated(b + (0 .. n - 1), k.sender_id.data + (0 .. k.sender_id.size - 1)) &&
      \separated(b + (0 .. n - 1), k.recipient_id.data + (0 .. k.recipient_id.size - 1)) &&
      \separated(b + (0 .. n - 1), k.id_context.data + (0 .. k.id_context.size - 1));

    logic octets Label(integer iv) = iv != 0 ? Join(Octet('I'), Octet('V')) : Join(Join(Octet('K'), Octet('e')), Octet('y'));

    logic octets InfoFor(ace_keying k, ace_bytes id, integer iv, integer length) = ENCODE_HKDF_INFO(
      String(ACE_BYTES, Octets(id)), IdContextOf(k), Int(k.alg), String(ACE_TEXT, Label(iv)), Int(length));
*/

/*@ assigns \nothing;
    ensures Readable(\result) && Octets(\result) == Label(iv);
    ensures \forall ace_buffer out; Writable(out) ==> Apart(\result, out);
*/
static ACE_INLINE ace_bytes label_of(bool iv)
{
    ace_bytes label =
        iv ? ace_view(iv_label, sizeof iv_label - 1) : ace_view(key_label, sizeof key_label - 1);
    //@ ghost spell_out(label.data, label.size);
    return label;
}

/* The `info` for the Common IV, or else for the key of whoever has this ID; nothing if it does not fit.
 * `keyed` is a local of the caller. */
/*@ requires \valid_read(keyed) && ReadableKeying(*keyed) && Readable(id) && \valid(room + (0 .. MAX_INFO - 1));
    requires KeyingApart(*keyed, room, MAX_INFO) && \separated(room + (0 .. MAX_INFO - 1), id.data + (0 .. id.size - 1));
    assigns room[0 .. MAX_INFO - 1];
    ensures \result <= MAX_INFO && (\result > 0 ==> Part(room, 0, \result) == \old(InfoFor(*keyed, id, iv, length)));
*/
static uint32_t write_info(const ace_keying *keyed, ace_bytes id, bool iv, uint32_t length,
                           uint8_t *room)
{
    ace_hkdf_info info = {
        true,
        ace_item_of(ACE_BYTES, id),
        ace_item_of(keyed->has_id_context ? ACE_BYTES : ACE_NULL, keyed->id_context),
        ace_item_number(keyed->alg),
        ace_item_of(ACE_TEXT, label_of(iv)),
        ace_item_number(length)};
    uint32_t size = ace_hkdf_info_encode(0, info, ace_room(room, MAX_INFO));
    return size != ACE_FULL ? size : 0;
}

/* What makes the secret that belongs at `at`. Its `info` goes in `room`. */
/*@ requires \valid_read(keyed) && ReadableKeying(*keyed) && Readable(id) && \valid(room + (0 .. MAX_INFO - 1));
    requires \valid(secrets + (0 .. SECRETS - 1)) && at <= COMMON_IV;
    requires KeyingApart(*keyed, room, MAX_INFO) && \separated(room + (0 .. MAX_INFO - 1), id.data + (0 .. id.size - 1));
    assigns room[0 .. MAX_INFO - 1];
    ensures \result.info.data == room && \result.info.size <= MAX_INFO;
    ensures \result.out.data == secrets + at && \result.out.size <= ACE_MAX_KEY && Writable(\result.out);
    ensures \result.out.size == (at == COMMON_IV ? ACE_AEAD_NONCE : KeyLength(keyed->alg));
    ensures \result.info.size > 0 ==> Octets(\result.info) == \old(InfoFor(*keyed, id, at == COMMON_IV ? 1 : 0, \result.out.size));
*/
static ace_expansion expansion_at(const ace_keying *keyed, ace_bytes id, uint8_t *secrets,
                                  uint32_t at, uint8_t *room)
{
    bool iv = at == COMMON_IV;
    uint32_t length = iv ? ACE_AEAD_NONCE : ace_cose_key_size(keyed->alg);
    ace_expansion wanted = {{room, write_info(keyed, id, iv, length, room)},
                            {secrets + at, length}};
    return wanted;
}

/*@ predicate Secrets(uint8_t *secrets, integer alg, octets prk, octets sender_id, octets recipient_id, octets id_context) =
      Part(secrets + SENDER_KEY, 0, KeyLength(alg)) == KeyFor(prk, sender_id, id_context, alg) &&
      Part(secrets + RECIPIENT_KEY, 0, KeyLength(alg)) == KeyFor(prk, recipient_id, id_context, alg) &&
      Part(secrets + COMMON_IV, 0, ACE_AEAD_NONCE) == CommonIv(prk, id_context, alg);
*/

/*@ requires \valid_read(keyed) && ReadableKeying(*keyed) && \valid(secrets + (0 .. SECRETS - 1));
    assigns secrets[0 .. SECRETS - 1];
    ensures \result != 0 ==> Secrets(secrets, keyed->alg, Part{Pre}(secrets + PRK, 0, ACE_PRK_SIZE),
      Octets{Pre}(keyed->sender_id), Octets{Pre}(keyed->recipient_id), IdContextOf{Pre}(*keyed));
*/
static bool expand(const ace_keying *keyed, uint8_t *secrets)
{
    uint8_t first[MAX_INFO], second[MAX_INFO], third[MAX_INFO];
    ace_bytes none = {0};
    ace_expansion sender = expansion_at(keyed, keyed->sender_id, secrets, SENDER_KEY, first);
    ace_expansion recipient =
        expansion_at(keyed, keyed->recipient_id, secrets, RECIPIENT_KEY, second);
    ace_expansion iv = expansion_at(keyed, none, secrets, COMMON_IV, third);
    return sender.info.size > 0 && recipient.info.size > 0 && iv.info.size > 0 &&
           ace_port_expand_three(secrets + PRK, sender, recipient, iv);
}

/*@ requires \valid(context) && \valid_read(keyed) && ReadableKeying(*keyed);
    requires \valid_read(secrets + (0 .. SECRETS - 1)) && Outside(context, secrets, SECRETS);
    requires keyed->sender_id.size <= ACE_MAX_ID && keyed->recipient_id.size <= ACE_MAX_ID;
    requires keyed->id_context.size <= ACE_MAX_ID_CONTEXT && KeyLength(keyed->alg) > 0;
    assigns *context;
    ensures context->alg == keyed->alg && IsPacked(context->recipient_id);
    ensures context->sequence == 0 && context->unanswered == 0 && context->window.top == 0 && context->window.bits == 0;
    ensures Unpacked(context->sender_id) == Octets{Pre}(keyed->sender_id);
    ensures Unpacked(context->recipient_id) == Octets{Pre}(keyed->recipient_id);
    ensures SenderKey(context) == Part{Pre}(secrets + SENDER_KEY, 0, KeyLength(keyed->alg));
    ensures RecipientKey(context) == Part{Pre}(secrets + RECIPIENT_KEY, 0, KeyLength(keyed->alg));
    ensures CommonIvOf(context) == Part{Pre}(secrets + COMMON_IV, 0, ACE_AEAD_NONCE);
*/
static void install(ace_oscore *context, const ace_keying *keyed, const uint8_t *secrets)
{
    context->sequence = 0;
    context->window.top = 0;
    context->window.bits = 0;
    context->unanswered = 0;
    context->sender_id = ace_pack(keyed->sender_id);
    context->recipient_id = ace_pack(keyed->recipient_id);
    context->alg = (uint16_t)keyed->alg;
    context->has_id_context = keyed->has_id_context;
    context->id_context_size = (uint16_t)keyed->id_context.size;
    ace_copy(keyed->id_context, context->id_context);
    ace_copy(ace_view(secrets + SENDER_KEY, ACE_MAX_KEY), context->sender_key);
    ace_copy(ace_view(secrets + RECIPIENT_KEY, ACE_MAX_KEY), context->recipient_key);
    ace_copy(ace_view(secrets + COMMON_IV, ACE_AEAD_NONCE), context->common_iv);
    //@ ghost uint32_t length = keyed->alg == ACE_AES_CCM_16_64_128 ? 16 : 32;
    //@ ghost same_octets(context->sender_key, secrets + SENDER_KEY, length);
    //@ ghost same_octets(context->recipient_key, secrets + RECIPIENT_KEY, length);
}

ace_status ace_oscore_derive(ace_oscore *context, ace_keying keying)
{
    /*@ ghost same_octets(keying.sender_id.data, keying.recipient_id.data, keying.sender_id.size); */
    /* Equal IDs would give both directions one key and one set of nonces (section 3.3). */
    if (ace_cose_key_size(keying.alg) == 0 || keying.sender_id.size > ACE_MAX_ID ||
        keying.recipient_id.size > ACE_MAX_ID || keying.id_context.size > ACE_MAX_ID_CONTEXT ||
        ace_same(keying.sender_id, keying.recipient_id))
        return ACE_BAD_SETUP;

    uint8_t secrets[SECRETS] = {0};
    bool derived = ace_port_extract(keying.master_salt, keying.master_secret, secrets + PRK) &&
                   expand(&keying, secrets);
    if (derived)
        install(context, &keying, secrets);
    ace_port_wipe(ace_room(secrets, SECRETS));
    //@ assert wiping: Zeroed(&secrets[0], SECRETS);
    return derived ? ACE_OK : ACE_PORT_FAILED;
}

void ace_oscore_discard(ace_oscore *context)
{
    ace_port_wipe(ace_room(context->sender_key, ACE_MAX_KEY));
    ace_port_wipe(ace_room(context->recipient_key, ACE_MAX_KEY));
    context->alg = 0;
}
