/* The resource server at rule level: payloads in; verdicts, payloads and keying parameters out.
 * It needs neither core/coap nor core/oscore.
 *
 * For a POST to /authz-info: ace_rs_judge, ace_rs_offer, derive the context, ace_rs_store.
 * For a request that the context verified: ace_rs_confirm, ace_rs_authorize. */
#ifndef ACECORE_RS_H
#define ACECORE_RS_H

#include "port.h"

/* A key under which an authorization server protects its tokens. */
typedef struct {
    ace_bytes issuer;
    ace_bytes kid; /* if empty, the key is tried whatever kid the token names */
    ace_key key;
    int32_t alg;
    uint32_t authority; /* tells authorization servers apart; the keys of one share a number */
    bool exclusive;     /* no other RS has this key, so a token may leave out `aud` */
} ace_trust;

#define ACE_METHOD(code) (1u << ((code)-1))

/* Scope number `scope` allows `methods`, a sum of ACE_METHOD values, on `path`. */
typedef struct {
    uint32_t scope;
    uint32_t methods;
    ace_bytes path;
} ace_rule;

typedef struct {
    const ace_bytes *audiences; /* hints name the first */
    uint32_t audience_count;
    const ace_trust *keys; /* at most ACE_MAX_KEYS; each that suits a token is tried */
    uint32_t key_count;
    const ace_bytes *scopes; /* at most ACE_MAX_SCOPES names */
    uint32_t scope_count;
    const ace_rule *rules;
    uint32_t rule_count;
    ace_bytes as_uri;
    ace_bytes links;      /* the packet level's /.well-known/core; if empty, /authz-info alone */
    uint32_t max_clients; /* confirmed contexts; the slots beyond them hold pending ones */
    bool allow_no_expiry;
    bool omit_absent_salt; /* leave an absent salt out of the Master Salt, as ace-java does */
} ace_rs_config;

/* Names one OSCORE_Input_Material: its issuer and its `id`, packed into numbers. */
typedef struct {
    int64_t high;
    int64_t middle;
    int64_t low;
} ace_holder;

/* What a token gives. */
typedef struct {
    int64_t expires;
    uint64_t scopes; /* bit i stands for scope number i */
    ace_holder holder;
} ace_rights;

enum { ACE_SLOT_FREE, ACE_SLOT_PENDING, ACE_SLOT_CONFIRMED };

/* One stored token. The fields are private. Those that decide access have signed types, unlike
 * keys and counters, so the prover sees at once that writes to those leave them alone. */
typedef struct {
    int64_t expires;
    int64_t scopes;
    ace_holder holder;
    int64_t recipient_id;
    uint64_t serial; /* the stamp at admission */
    uint64_t used;   /* the stamp at the last use */
    int8_t state;
} ace_rs_slot;

/* The fields are private. */
typedef struct {
    const ace_rs_config *config;
    ace_rs_slot *slots;
    uint32_t capacity;
    uint64_t stamp;
} ace_rs;

/* Holds secrets from ace_rs_judge on: wipe it once the context is derived. */
typedef struct {
    uint8_t plain[ACE_MAX_TOKEN];
    uint8_t aad[ACE_MAX_AAD];
    uint8_t salt[ACE_MAX_MASTER_SALT];
    uint8_t nonce[ACE_NONCE_SIZE];
    uint8_t id[3];
} ace_rs_work;

/* How a token's protection was checked. */
typedef struct {
    bool tried;     /* the header named a trusted key, and the port was asked */
    uint32_t trust; /* the index of the last key tried */
    ace_aead aead;
    ace_bytes sealed;
    ace_bytes claims; /* the plaintext, if the port verified it */
} ace_opening;

typedef struct {
    ace_status status;
    ace_opening opening;
    ace_rights rights;
    ace_material material;
    ace_bytes nonce1;
    ace_bytes client_id; /* ID1 */
} ace_verdict;

/* The context and the 2.01 payload for a token that passed. */
typedef struct {
    ace_status status;
    uint32_t size;
    uint32_t slot;
    ace_keying keying;
    /* Private. */
    ace_rights rights;
    uint64_t recipient_id;
} ace_offer;

#define ACE_NO_SLOT UINT32_MAX

#ifdef ACE_LOGIC
#include "access.acsl"
#include "priority.acsl"
#include "salt.acsl"
#endif

/* `config` and `slots` must outlive `rs`. Give at least one slot more than max_clients. After a
 * failure the server has no slots, and admits nobody. */
/*@ requires \valid(rs) && ValidConfig(config) && \valid(slots + (0 .. capacity - 1));
    requires \separated(rs, config, slots + (0 .. capacity - 1));
    assigns *rs, slots[0 .. capacity - 1];
    ensures rs->config == config && rs->slots == slots && rs->capacity \in {0, capacity};
    ensures empty: \forall integer i; 0 <= i < rs->capacity ==> slots[i].state == ACE_SLOT_FREE;
    ensures table: ValidTable(rs);
*/
ace_status ace_rs_init(ace_rs *rs, const ace_rs_config *config, ace_rs_slot *slots,
                       uint32_t capacity);

/* Runs every check on the payload of a POST to /authz-info. It stores nothing. */
/*@ requires ValidConfig(config) && Readable(post) && \valid(work);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(\result);
    ensures priority: Judged{Pre, Post}(\result, config, now, post);
    ensures rights:   \result.status == ACE_OK ==> Granted(\result, config);
*/
ace_verdict ace_rs_judge(const ace_rs_config *config, int64_t now, ace_bytes post,
                         ace_rs_work *work);

/* Picks a slot, N2 and ID2, and writes the payload of the 2.01 response (RFC 9203 section 4.2).
 * It stores nothing, and passes a refusal on. */
/*@ requires ValidRs(rs) && ReadableVerdict(verdict) && \valid(work) && Writable(out);
    assigns work->salt[0 .. ACE_MAX_MASTER_SALT - 1], work->nonce[0 .. ACE_NONCE_SIZE - 1],
            work->id[0 .. 2], out.data[0 .. out.size - 1];
    ensures \result.size <= out.size && ReadableKeying(\result.keying);
    ensures refusal: verdict.status != ACE_OK ==> \result.status == verdict.status;
    ensures rights:  \result.status == ACE_OK ==> SameRights(\result.rights, verdict.rights);
    ensures spares:  \result.status == ACE_OK ==>
      \result.slot < rs->capacity && !Working(rs, now, \result.slot);
    ensures id2:     \result.status == ACE_OK ==>
      SlotOf(\result.recipient_id) == \result.slot &&
      \result.recipient_id != \old(Packed(verdict.client_id.data, verdict.client_id.size));
    ensures salt:    \result.status == ACE_OK &&
      OutsideSalt(&work->salt[0], verdict.material.salt.data, verdict.material.salt.size) &&
      OutsideSalt(&work->salt[0], verdict.nonce1.data, verdict.nonce1.size) ==>
      MasterSalt(\result.keying.master_salt, verdict.material, rs->config->omit_absent_salt,
                 verdict.nonce1, &work->nonce[0], ACE_NONCE_SIZE);
    ensures keying:  \result.status == ACE_OK ==> UsesMaterial(\result.keying, verdict.material) &&
      \result.keying.sender_id == verdict.client_id;
*/
ace_offer ace_rs_offer(const ace_rs *rs, int64_t now, ace_verdict verdict, ace_rs_work *work,
                       ace_buffer out);

/* Stores the latest offer as pending, in place of whatever its slot held. A refused offer
 * changes nothing. */
/*@ requires ValidRs(rs);
    assigns rs->stamp, rs->slots[0 .. rs->capacity - 1];
    ensures table:   ValidTable(rs);
    ensures refusal: offer.status != ACE_OK ==> \result == offer.status;
    ensures others:  \forall integer i; 0 <= i < rs->capacity &&
      (i != offer.slot || \result != ACE_OK) ==> SlotKept{Pre, Post}(rs->slots + i);
    ensures stored:  \result == ACE_OK ==> offer.slot < rs->capacity &&
      rs->slots[offer.slot].state == ACE_SLOT_PENDING &&
      rs->slots[offer.slot].recipient_id == offer.recipient_id &&
      HoldsRights(rs->slots + offer.slot, offer.rights);
*/
ace_status ace_rs_store(ace_rs *rs, ace_offer offer);

/* The slot of the live token with this Recipient ID, or ACE_NO_SLOT. */
/*@ requires ValidRs(rs) && Readable(recipient_id);
    assigns \nothing;
    ensures found: \result != ACE_NO_SLOT ==> Live(rs, now, \result) &&
      rs->slots[\result].recipient_id == Packed(recipient_id.data, recipient_id.size);
    ensures absent: \result == ACE_NO_SLOT && recipient_id.size <= ACE_MAX_ID ==>
      \forall integer i; Live(rs, now, i) ==>
        rs->slots[i].recipient_id != Packed(recipient_id.data, recipient_id.size);
*/
uint32_t ace_rs_find(const ace_rs *rs, int64_t now, ace_bytes recipient_id);

/* Once this is false, discard the slot's context. */
/*@ requires ValidRs(rs);
    assigns \nothing;
    ensures \result != 0 <==> Live(rs, now, slot);
*/
bool ace_rs_is_live(const ace_rs *rs, int64_t now, uint32_t slot);

/* Notes that a request verified under the slot's context. The first time, the context replaces
 * its holder's older ones or, with max_clients reached, the least recently used; the result is
 * then true, and other slots may no longer be live. */
/*@ requires ValidRs(rs);
    assigns rs->stamp, rs->slots[0 .. rs->capacity - 1].state, rs->slots[0 .. rs->capacity - 1].used;
    ensures table:     ValidTable(rs);
    ensures no_gain:   NoNewRights{Pre, Post}(rs);
    ensures confirmed: \old(Live(rs, now, slot)) ==> Working(rs, now, slot);
*/
bool ace_rs_confirm(ace_rs *rs, int64_t now, uint32_t slot);

/* Forgets a token. */
/*@ requires ValidRs(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures table:   ValidTable(rs);
    ensures dropped: slot < rs->capacity ==> rs->slots[slot].state == ACE_SLOT_FREE;
    ensures others:  \forall integer i; 0 <= i < rs->capacity && i != slot ==>
      SlotKept{Pre, Post}(rs->slots + i);
*/
void ace_rs_drop(ace_rs *rs, uint32_t slot);

/* Decides on a request from the holder of `slot`. */
/*@ requires ValidRs(rs) && Readable(path);
    assigns \nothing;
    ensures access: Access(\result, rs, now, slot, method, path.data, path.size);
*/
ace_status ace_rs_authorize(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                            ace_bytes path);

/* Writes AS Request Creation Hints (RFC 9200 section 5.3), with the scopes that would allow the
 * request. */
/*@ requires ValidRs(rs) && Readable(path) && \valid(work) && Writable(out);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_rs_hints(const ace_rs *rs, int64_t now, uint32_t method, ace_bytes path,
                        ace_rs_work *work, ace_buffer out);

#endif
