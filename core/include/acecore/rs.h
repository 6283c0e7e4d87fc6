/* The resource server at rule level: payloads in; verdicts, payloads and keying parameters out.
 * It needs neither core/coap nor core/oscore.
 *
 * For a POST to /authz-info: ace_rs_throttle, ace_rs_judge, ace_rs_note_verdict, ace_rs_mark_needed,
 * ace_rs_offer, derive the context, ace_rs_store. If it was protected: ace_rs_judge_update,
 * ace_rs_note_verdict, ace_rs_mark_needed, ace_rs_update. For a request that a context verified:
 * ace_rs_confirm, ace_rs_authorize. At ace_rs_deadline: ace_rs_expire. */
#ifndef ACECORE_RS_H
#define ACECORE_RS_H

#include "error.h"
#include "port.h"
#include "rs_rules.h"

/* A key under which an authorization server protects its tokens. */
typedef struct {
    ace_bytes issuer;
    ace_bytes kid; /* if empty, the key is tried whatever kid the token names */
    ace_key key;
    int32_t alg;
    uint32_t authority; /* tells authorization servers apart; the keys of one share a number */
    bool exclusive;     /* no other RS has this key, so a token may leave out `aud` */
    ace_key
        derivation; /* if set, makes the PSK of a token with only a kid (RFC 9202 section 3.3.1) */
    bool milliseconds; /* exp, nbf, iat and exi count milliseconds, as ace-java's do */
} ace_trusted_key;

/* What is kept of a revoked token's hash. The fields are private. */
typedef struct {
    int32_t high;
    int32_t low;
} ace_revoked;

/* The entries in one bucket of an indexed room for them. */
#define ACE_REVOKED_BUCKET 64u

/* What is kept of one token's claims, without its key. The fields are private. */
typedef struct {
    uint16_t outer, inner; /* the trusted keys that its layers were under */
    uint16_t size;
    uint8_t bytes[ACE_MAX_TOKEN];
} ace_rs_claims;

/* A field that is zero is off, or has its safe default. Only `audiences`, `keys`, a way to give
 * rights, and `max_clients` are needed. */
typedef struct ace_rs_config {
    const ace_bytes *audiences; /* hints name the first */
    uint32_t audience_count;
    const ace_trusted_key *keys; /* at most ACE_MAX_KEYS; each that suits a token is tried */
    uint32_t key_count;
    const ace_bytes *scopes; /* at most ACE_MAX_SCOPES names */
    uint32_t scope_count;
    const ace_rule *rules;
    uint32_t rule_count;
    const ace_permission *permissions; /* what an AIF scope can give; see also `claims` */
    uint32_t permission_count;
    ace_bytes as_uri;
    ace_bytes links;      /* the packet level's /.well-known/core; if empty, /authz-info alone */
    uint32_t max_clients; /* confirmed contexts; the slots beyond them hold pending ones */
    uint32_t pending_lifetime; /* how long a token may wait for its first use; 0 means 60 s */
    uint32_t token_rate;       /* unprotected posts each second; 0 means no limit */
    uint32_t cnonce_lifetime;  /* 0 turns cnonce off */
    uint32_t exi_window;       /* if not 0, only this many of the latest sequence numbers pass */
    bool clockless;            /* the time passed in only counts up, from 0 or more */
    bool exi_decimal;          /* a cti ends in ASCII digits, as ace-java writes it */
    bool aif_hints;            /* hints name an AIF scope, not a text one */
    bool blockwise;            /* the packet level serves single blocks: see ace_rs_is_fragment */
    bool workflow;             /* the packet level refuses a token with problem details */
    bool allow_no_expiry;
    bool omit_absent_salt; /* leave an absent salt out of the Master Salt, as ace-java does */
    /* Zeroed room for revoked tokens; with none, revocation is off. With it on, a token must have
     * RFC 9770's form. ace_rs_init leaves it as it is. */
    ace_revoked *revoked;
    uint32_t revoked_count;
    /* If not 0, what is no CWT is introspected, at most this often each second. The first key, which
     * must be one that encrypts, then stands for the AS that answers. */
    uint32_t introspection_rate;
    /* For a large room: a hash is kept and sought in just one bucket of it. Entries that were stored
     * with another `revoked_count` are not found. */
    bool revoked_indexed;
    uint32_t max_lifetime; /* if not 0, a token with more seconds left than this is refused */
    /* Room for the tokens' claims: one more entry than there are slots, or none. rs_claims.h says what it
     * is for. With it, there may be ACE_MAX_PERMISSIONS `permissions`; without, ACE_MAX_SCOPES. */
    ace_rs_claims *claims;
    uint32_t claims_count;
} ace_rs_config;

/* Names one key: its issuer, and an input material's `id` or a DTLS key's digest. The fields are
 * private. */
typedef struct {
    int64_t high;
    int64_t middle;
    int64_t low;
} ace_holder;

/* What a token gives. */
typedef struct {
    int64_t expires;
    bool aif;
    uint64_t scopes; /* bit i stands for scope number i or, with `aif`, for permission i */
    ace_holder holder;
    /* Private. */
    int64_t number;      /* one more than its exi sequence number, or 0 */
    int64_t rank;        /* higher in a newer token */
    int64_t fingerprint; /* see token/hash.h; 0 with neither revocation nor introspection */
} ace_rights;

/* Private. */
enum { ACE_SLOT_FREE, ACE_SLOT_PENDING, ACE_SLOT_CONFIRMED };

/* One stored token. The fields are private. Those that decide access have signed types, unlike
 * keys and counters, so the prover sees at once that writes to those leave them alone.
 * `number` and `expires` outlive the token, as the timer that a repost must not restart. */
typedef struct {
    int64_t expires;
    int64_t scopes;
    int64_t number;
    int64_t rank;
    ace_holder holder;
    int64_t fingerprint;
    int64_t recipient_id;
    int64_t pending_until;
    uint64_t serial; /* the stamp at admission */
    uint64_t used;   /* the stamp at the last use */
    int16_t aif;
    uint16_t has_claims; /* the room has those of this token */
    int8_t state;
} ace_rs_slot;

/* Private. */
#define ACE_CNONCES 4u

/* The fields are private. */
typedef struct {
    uint64_t stamp;
    uint64_t taken; /* the slot that was filled last */
    uint64_t deadline;
    uint64_t expired; /* numbers up to this are refused */
    uint64_t durable; /* numbers up to this will be refused after a restart */
    uint64_t revoked; /* the highest number seen in a revoked token */
    uint64_t cut_off; /* not 0 while the revocation list is out of date */
    uint64_t far_off; /* how many tokens had times that looked like milliseconds */
    uint64_t rate_second;
    uint64_t rate_count;
    uint64_t asked_second;
    uint64_t asked_count;
    uint64_t cnonce[ACE_CNONCES];
    uint64_t cnonce_until[ACE_CNONCES];
} ace_rs_counters;

/* The slots whose holders belong in one entry of an index, each less 32,768. The fields are private. */
typedef struct {
    int16_t first, second, third, fourth;
    int16_t overflows; /* there are more of them */
} ace_rs_ways;

/* One slot's share of an index. The fields are private. */
typedef struct {
    ace_rs_ways ways;
    uint16_t older, newer; /* this slot's neighbours in the order of use, which is a ring */
} ace_rs_index;

/* The fields are private. */
typedef struct {
    uint16_t oldest;  /* where the ring begins */
    uint16_t working; /* how many slots are, or 0 if they must be counted again */
    uint16_t evicted; /* the slot that gave way last */
} ace_rs_order;

/* The fields are private. */
typedef struct {
    const ace_rs_config *config;
    ace_rs_slot *slots;
    uint32_t capacity;
    ace_rs_counters counters;
    ace_rs_index *index;
    ace_rs_order order;
} ace_rs;

/* Holds secrets from ace_rs_judge on: wipe it once the context is derived. The fields are private. */
typedef struct {
    uint8_t plain[ACE_MAX_TOKEN];
    uint8_t aad[ACE_MAX_AAD];
    uint8_t salt[ACE_MAX_MASTER_SALT];
    uint8_t nonce[ACE_NONCE_SIZE];
    uint8_t id[3];
} ace_rs_work;

/* How the COSE layer that holds a token's claims was checked. The fields are private. */
typedef struct {
    ace_status status;
    bool tried;     /* the header named a trusted key, and the port was asked */
    bool nested;    /* it lay inside another layer */
    uint32_t trust; /* the index of the last key tried */
    uint32_t outer; /* that of the outermost layer's key */
    ace_aead aead;
    ace_bytes sealed; /* the ciphertext, MAC or signature */
    ace_bytes claims; /* the plaintext or payload, if the port verified it */
} ace_opening;

/* What this server's state says about a token's cti, cnonce and hash. The fields are private. */
typedef struct {
    int64_t number; /* one more than the sequence number in its cti, or 0 */
    uint64_t cnonce;
    int64_t cnonce_until; /* when its cnonce goes stale; 0 unless it is fresh */
    int64_t fingerprint;
    bool spent; /* its number's time has run out */
    bool revoked;
    bool recoded;      /* revocation is on, and another encoding has the token's hash */
    bool introspected; /* the claims are the AS's answer */
    bool needs_cnonce;
    bool cut_off;
    bool milliseconds;
    bool far_off; /* exp or nbf is so late that it is more likely to count milliseconds */
} ace_timing;

typedef struct {
    ace_status status;
    ace_rights rights;
    ace_material material; /* of an update, only `id` */
    ace_bytes nonce1;
    ace_bytes id1; /* the client's Recipient ID */
    /* Private. */
    ace_opening opening;
    ace_timing timing;
    ace_bytes cnf;
    ace_bytes series_id;
} ace_verdict;

/* Hints of `size` bytes. */
typedef struct {
    ace_status status;
    uint32_t size;
    /* Private. */
    uint64_t cnonce; /* the one in them, as a big-endian number */
} ace_hinted;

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
#include "cnonce.acsl"
#include "exi.acsl"
#include "priority.acsl"
#include "revocation.acsl"
#include "salt.acsl"
#include "setup.acsl"
#include "update.acsl"
#endif

typedef struct {
    const char *field; /* such as "rules.path", or null if nothing is wrong */
    uint32_t index;    /* in that list */
} ace_setup_fault;

/* Names the field for which ace_rs_init refuses a configuration: no key, a key of the wrong size, a scope
 * that has no name, a path without "/", a list that is too long, or a setting whose part is not built in.
 * It also finds two mistakes that ace_rs_init lets pass: no audience, and a path over ACE_MAX_PATH. */
/*@ requires ValidConfig(config);
    assigns \nothing;
*/
ace_setup_fault ace_rs_check(const ace_rs_config *config) ACE_CHECK;

/* Starts a server with an empty table. `config` and `slots` must outlive `rs`. Give at least one slot more
 * than max_clients. `mark` guards tokens with exi against replay after a restart (RFC 9200 section 5.10.3):
 * it is the last that ace_rs_mark_needed gave, or 0 at the very first start. After ACE_BAD_SETUP the server
 * admits nobody, and ace_rs_check names the field; if it names none, the slots or `claims` are too few. */
/*@ requires \valid(rs) && ValidConfig(config) && \valid(slots + (0 .. capacity - 1));
    requires \separated(rs, slots + (0 .. capacity - 1));
    assigns rs->config, rs->slots, rs->capacity, rs->counters, rs->index, slots[0 .. capacity - 1];
    ensures rs->config == config && rs->slots == slots && rs->index == \null;
    ensures \result == ACE_OK <==> \old(Usable(config, capacity));
    ensures rs->capacity == (\result == ACE_OK ? capacity : 0);
    ensures empty: \forall integer i; 0 <= i < capacity ==>
      slots[i].state == ACE_SLOT_FREE && slots[i].number == 0 && slots[i].holder.high == 0;
    ensures mark:   rs->counters.expired == mark && rs->counters.durable == mark;
    ensures cnonce: \forall integer i; 0 <= i < ACE_CNONCES ==> rs->counters.cnonce_until[i] == 0;
    ensures table:  ValidTable(rs);
*/
ace_status ace_rs_init(ace_rs *rs, const ace_rs_config *config, uint64_t mark, ace_rs_slot *slots,
                       uint32_t capacity) ACE_CHECK_IF_STRICT;

/* Gives the table an index, so that a new client costs the same among 10,000 as among 10. It changes no
 * result. `index` is an array of its own, with one entry for each slot, and must outlive `rs`. Call this
 * straight after ace_rs_init: it is ACE_BAD_SETUP once a token has been stored, or without ACE_WITH_INDEX. */
/*@ requires ValidState(rs) && rs->index == \null && ValidIndex(index, rs->slots, rs->capacity);
    assigns rs->index, rs->order, index[0 .. rs->capacity - 1];
    ensures ValidTable(rs) && (rs->index == index || rs->index == \null);
*/
ace_status ace_rs_use_index(ace_rs *rs, ace_rs_index *index) ACE_CHECK;

/* Counts one unprotected post, and refuses it if token_rate is exceeded. Send Max-Age 1 then. */
/*@ requires ValidState(rs);
    assigns rs->counters.rate_second, rs->counters.rate_count;
*/
ace_status ace_rs_throttle(ace_rs *rs, int64_t now) ACE_CHECK_IF_STRICT;

/* Runs every check on the payload of an unprotected POST to /authz-info. It stores nothing. */
/*@ requires ValidRs(rs) && Readable(post) && \valid(work);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(\result) && (\result.status == ACE_OK ==> Readable(\result.opening.claims));
    ensures priority: Judged{Pre, Post}(\result, rs, now, NEW_CONTEXT, post);
    ensures rights:   \result.status == ACE_OK ==> Granted(\result, rs, now, NEW_CONTEXT);
    ensures source:   \result.timing.introspected == 0;
    ensures keys:     \result.status == ACE_OK ==> AsPosted{Pre}(\result, post.data, post.size);
*/
ace_verdict ace_rs_judge(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
    ACE_CHECK;

/* Runs every check on the payload of a protected POST to /authz-info, which updates access rights. It stores
 * nothing. Whatever the refusal, answer 4.01 (RFC 9203 section 4.2). */
/*@ requires ValidRs(rs) && Readable(post) && \valid(work);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(\result) && (\result.status == ACE_OK ==> Readable(\result.opening.claims));
    ensures priority: Judged{Pre, Post}(\result, rs, now, UPDATE, post);
    ensures rights:   \result.status == ACE_OK ==> Granted(\result, rs, now, UPDATE);
    ensures source:   \result.timing.introspected == 0;
*/
ace_verdict ace_rs_judge_update(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
    ACE_CHECK;

/* Notes what a verdict teaches, also a refusal: the number of a revoked exi token (RFC 9770 section
 * 11.1), and a time in the wrong unit. Only revocation and ace_rs_far_off_tokens need this call. */
/*@ requires ValidState(rs);
    assigns rs->counters.revoked, rs->counters.far_off;
    ensures marks:   MarksKept{Pre, Post}(rs) && CnoncesKept{Pre, Post}(rs);
    ensures revoked: NotesRevoked{Pre, Post}(rs, verdict.status == ACE_REVOKED ? verdict.rights.number : 0);
*/
void ace_rs_note_verdict(ace_rs *rs, ace_verdict verdict);

/* How many verified tokens had an exp or nbf after the year 5000. Their AS most likely counts
 * milliseconds, so tell the operator when this number grows. */
/*@ requires ValidState(rs);
    assigns \nothing;
*/
uint64_t ace_rs_far_off_tokens(const ace_rs *rs);

/* If this is not 0, write it to lasting storage and call ace_rs_mark_written; until then a token that
 * passed is refused with ACE_NOT_STORED. Only an exi token with a new highest number asks for it. A
 * revoked one does too, so that it stays refused after a restart when its hash has gone. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result == ((verdict.status == ACE_OK || (With(ACE_PART_REVOCATION) && verdict.status == ACE_REVOKED)) &&
                        verdict.rights.number > rs->counters.durable ? verdict.rights.number : 0);
*/
uint64_t ace_rs_mark_needed(const ace_rs *rs, ace_verdict verdict);

/* Notes that `mark`, from ace_rs_mark_needed, is now in lasting storage. */
/*@ requires ValidState(rs);
    assigns rs->counters.durable;
    ensures rs->counters.durable == \max(mark, \old(rs->counters.durable));
*/
void ace_rs_mark_written(ace_rs *rs, uint64_t mark);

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
      \result.recipient_id != \old(Packed(verdict.id1.data, verdict.id1.size));
    ensures salt:    \result.status == ACE_OK &&
      OutsideSalt(&work->salt[0], verdict.material.salt.data, verdict.material.salt.size) &&
      OutsideSalt(&work->salt[0], verdict.nonce1.data, verdict.nonce1.size) ==>
      Octets(\result.keying.master_salt) == MasterSalt(verdict.material.has_salt != 0 || rs->config->omit_absent_salt == 0,
        Octets(verdict.material.salt), Octets(verdict.nonce1), Part(&work->nonce[0], 0, ACE_NONCE_SIZE));
    ensures keying:  \result.status == ACE_OK ==> UsesMaterial(\result.keying, verdict.material) &&
      \result.keying.sender_id == verdict.id1;
    ensures keys:    \result.status == ACE_OK && \separated(work, out.data + (0 .. out.size - 1)) ==>
      \let n2 = Part(&work->nonce[0], 0, ACE_NONCE_SIZE); \let id2 = Unpacked(\result.recipient_id);
      Drawn(n2) && Octets(\result.keying.recipient_id) == id2 &&
      Part(out.data, 0, \result.size) == ENCODE_AUTHZ_RESPONSE(String(ACE_BYTES, n2), String(ACE_BYTES, id2));
*/
ace_offer ace_rs_offer(const ace_rs *rs, int64_t now, ace_verdict verdict, ace_rs_work *work,
                       ace_buffer out) ACE_CHECK_IF_STRICT;

/* Stores the latest offer as pending, in place of whatever its slot held. A refusal changes
 * nothing. */
/*@ requires ValidState(rs);
    assigns rs->counters.stamp, rs->counters.taken, rs->counters.deadline, rs->counters.expired,
            rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    ensures table:   ValidTable(rs);
    ensures refusal: offer.status != ACE_OK ==> \result == offer.status;
    ensures others:  \forall integer i; 0 <= i < rs->capacity &&
      (i != offer.slot || \result != ACE_OK) ==> SlotKept{Pre, Post}(rs->slots + i);
    ensures stored:  \result == ACE_OK ==> offer.slot < rs->capacity &&
      rs->slots[offer.slot].state == ACE_SLOT_PENDING &&
      rs->slots[offer.slot].recipient_id == offer.recipient_id &&
      HoldsRights(rs->slots + offer.slot, offer.rights) && rs->slots[offer.slot].has_claims == 0;
    ensures spares:  \result == ACE_OK ==> \old(!Working(rs, now, offer.slot));
    ensures newest:  \result == ACE_OK ==> \old(!Outranked(rs, now, offer.rights));
    ensures revoked: \result == ACE_OK ==> \old(!Revoked(rs, offer.rights.fingerprint));
    ensures timers:  TimersKept{Pre, Post}(rs);
    ensures timed:   \result == ACE_OK ==> Timed{Pre, Post}(rs, offer.slot);
*/
ace_status ace_rs_store(ace_rs *rs, int64_t now, ace_offer offer) ACE_CHECK_IF_STRICT;

/* Gives the context in `slot`, which protected the post, the rights of an update's verdict. Other
 * slots may then no longer be live. A refusal changes nothing. */
/*@ requires ValidState(rs);
    assigns rs->counters.deadline, rs->counters.expired, rs->slots[0 .. rs->capacity - 1], INDEX(rs);
    ensures table:    ValidTable(rs);
    ensures refusal:  verdict.status != ACE_OK ==> \result == verdict.status;
    ensures kept:     \result != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures same_key: \result == ACE_OK ==> \old(Working(rs, now, slot)) &&
      \old(HeldBy(rs->slots + slot, verdict.rights.holder));
    ensures stored:   \result == ACE_OK ==> HoldsRights(rs->slots + slot, verdict.rights) &&
      rs->slots[slot].state == ACE_SLOT_CONFIRMED && rs->slots[slot].has_claims == 0 &&
      rs->slots[slot].recipient_id == \old(rs->slots[slot].recipient_id);
    ensures others:   \forall integer i; 0 <= i < rs->capacity && i != slot ==>
      RightsKept{Pre, Post}(rs->slots + i);
    ensures ended:    \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].state == \old(rs->slots[i].state) ||
      (rs->slots[i].state == ACE_SLOT_FREE && HeldBy(rs->slots + i, verdict.rights.holder));
    ensures newest:   \result == ACE_OK ==> \old(!Outranked(rs, now, verdict.rights));
    ensures revoked:  \result == ACE_OK ==> \old(!Revoked(rs, verdict.rights.fingerprint));
    ensures timers:   TimersKept{Pre, Post}(rs);
    ensures timed:    \result == ACE_OK ==> Timed{Pre, Post}(rs, slot);
*/
ace_status ace_rs_update(ace_rs *rs, int64_t now, uint32_t slot, ace_verdict verdict)
    ACE_CHECK_IF_STRICT;

/* For a post that the AS uploads, over a channel that authenticates it: whether it is an update.
 * If so, judge it as one, and take its slot from ace_rs_find_key. */
/*@ requires Readable(post);
    assigns \nothing;
*/
bool ace_rs_is_update(ace_bytes post) ACE_CHECK;

/* The slot whose context rests on the key that an update names, or ACE_NO_SLOT. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Working(rs, now, \result) && HeldBy(rs->slots + \result, holder);
*/
uint32_t ace_rs_find_key(const ace_rs *rs, int64_t now, ace_holder holder);

/* The slot of the live token with this Recipient ID, or ACE_NO_SLOT. */
/*@ requires ValidState(rs) && Readable(recipient_id);
    assigns \nothing;
    ensures found: \result != ACE_NO_SLOT ==> Live(rs, now, \result) &&
      rs->slots[\result].recipient_id == Packed(recipient_id.data, recipient_id.size);
    ensures profile: \result != ACE_NO_SLOT ==> !ForDtls(rs->slots + \result);
    ensures absent: \result == ACE_NO_SLOT && recipient_id.size <= ACE_MAX_ID ==>
      \forall integer i; Live(rs, now, i) ==>
        rs->slots[i].recipient_id != Packed(recipient_id.data, recipient_id.size);
*/
uint32_t ace_rs_find(const ace_rs *rs, int64_t now, ace_bytes recipient_id);

/* Once this is false, discard the slot's context. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Live(rs, now, slot);
*/
bool ace_rs_is_live(const ace_rs *rs, int64_t now, uint32_t slot) ACE_CHECK;

/* Notes that a request verified under the slot's context. The first time, the context replaces
 * its holder's older ones or, with max_clients reached, the least recently used; the result is
 * then true, and other slots may no longer be live. */
/*@ requires ValidState(rs);
    assigns rs->counters.stamp, rs->slots[0 .. rs->capacity - 1].state,
            rs->slots[0 .. rs->capacity - 1].used, ORDER(rs);
    ensures table:     ValidTable(rs);
    ensures no_gain:   NoNewRights{Pre, Post}(rs);
    ensures confirmed: \old(Live(rs, now, slot)) ==> Working(rs, now, slot);
    ensures timers:    MarksKept{Pre, Post}(rs) && CnoncesKept{Pre, Post}(rs);
*/
bool ace_rs_confirm(ace_rs *rs, int64_t now, uint32_t slot);

/* Forgets a token. */
/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].state, ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures dropped: slot < rs->capacity ==> rs->slots[slot].state == ACE_SLOT_FREE;
    ensures others:  \forall integer i; 0 <= i < rs->capacity && i != slot ==>
      SlotKept{Pre, Post}(rs->slots + i);
*/
void ace_rs_drop(ace_rs *rs, uint32_t slot);

/* Drops the tokens whose time has come, and those with lower exi numbers (RFC 9200 section
 * 5.10.3). Other slots may then no longer be live. */
/*@ requires ValidState(rs);
    assigns rs->counters.deadline, rs->counters.expired, rs->slots[0 .. rs->capacity - 1].state,
            ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
    ensures timers:  rs->counters.expired >= \old(rs->counters.expired);
*/
void ace_rs_expire(ace_rs *rs, int64_t now);

/* When ace_rs_expire is next due, or INT64_MAX. A device may sleep until then. Ask again after
 * each token. */
/*@ requires ValidState(rs);
    assigns \nothing;
*/
int64_t ace_rs_deadline(const ace_rs *rs);

/* Decides on a request from the holder of `slot`. `path` is as "/a/b", without the query. */
/*@ requires ValidRs(rs) && Readable(path);
    assigns \nothing;
    ensures access: QueryAccess(\result, rs, now, slot, method, path.data, path.size, has_query);
*/
ace_status ace_rs_authorize(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                            ace_bytes path, bool has_query) ACE_CHECK;

/* Writes AS Request Creation Hints (RFC 9200 section 5.3), with the scopes that would allow the
 * request, and a cnonce if tokens need one. */
/*@ requires ValidRs(rs) && Readable(path) && \valid(work) && Writable(out);
    assigns rs->counters.cnonce[0 .. ACE_CNONCES - 1],
            rs->counters.cnonce_until[0 .. ACE_CNONCES - 1], *work, out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures cnonce: Issues{Pre, Post}(rs, now, \result.cnonce);
*/
ace_hinted ace_rs_hints(ace_rs *rs, int64_t now, uint32_t method, ace_bytes path, ace_rs_work *work,
                        ace_buffer out) ACE_CHECK_IF_STRICT;

#endif
