/* The resource server at rule level, for the DTLS profile (RFC 9202). It shares the table of rs.h,
 * and needs one zeroed ace_dtls_key for each slot.
 *
 * For a POST to /authz-info: ace_rs_throttle unless it came in a session, then ace_rs_dtls_admit.
 * In a handshake: ace_rs_dtls_select_psk or ace_rs_dtls_select_public and, once it has finished,
 * ace_rs_dtls_confirm. For each request: ace_rs_dtls_confirm, ace_rs_dtls_authorize. After
 * ace_rs_expire and each token: ace_rs_dtls_wipe, and end the sessions that are no longer open. */
#ifndef ACECORE_RS_DTLS_H
#define ACECORE_RS_DTLS_H

#include "rs.h"

/* The key of one slot. The fields are private. */
typedef struct {
    uint64_t authority;
    uint64_t posted; /* the stamp at the last post */
    uint16_t type;
    uint16_t size;
    uint16_t kid_size;
    uint16_t series_size;
    uint8_t series[ACE_MAX_MATERIAL_ID];
    uint8_t kid[ACE_MAX_MATERIAL_ID];
    uint8_t bytes[ACE_MAX_PSK];
} ace_dtls_key;

/* Ties a session to its key. `serial` is private. */
typedef struct {
    uint32_t slot;
    uint64_t serial;
} ace_dtls_session;

/* If `mark` is not 0, the refusal is ACE_NOT_STORED: write the mark to lasting storage, call
 * ace_rs_mark_written, and call again. */
typedef struct {
    ace_status status;
    uint64_t mark;
    ace_dtls_session channel;
    ace_bytes psk; /* from ace_rs_dtls_select_psk; it lies in `keys` */
} ace_dtls_result;

#ifdef ACE_LOGIC
#include "dtls.acsl"
#endif

/* Runs every check on a bare token, and stores it. If its key is live, by value or by kid, it
 * updates that key's rights, in running sessions too (section 4). One that names a public key by kid
 * and has a series ID must continue that key's series. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures table:   ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures update:  \result.status == ACE_OK ==> Lodged{Pre, Post}(rs, now, \result.channel.slot);
    ensures timers:  TimersKept{Pre, Post}(rs);
    ensures timed:   \result.status == ACE_OK ==> Timed{Pre, Post}(rs, \result.channel.slot);
    ensures admission: \result.status == ACE_OK ==> \let s = rs->slots + \result.channel.slot; \exists integer expires;
      s->expires <= expires && Admissible{Pre}(rs, now, token, work, expires, s->aif, Unsigned(s->scopes));
    ensures wiping:  WorkWiped(work);
*/
ace_dtls_result ace_rs_dtls_admit(ace_rs *rs, ace_dtls_key *keys, int64_t now, ace_bytes token,
                                  ace_rs_work *work) ACE_CHECK_IF_STRICT;

/* Checks and stores a token that the AS uploads, which then waits for its holder until it expires. If the
 * upload has the query ACE_UPDATED_RIGHTS, the token must continue a live series. `answer` is empty
 * unless the token was introspected. Other slots may then no longer be live. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(token) && Readable(answer) && \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures table:   ValidTable(rs);
    ensures refusal: \result.status != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures wiping:  WorkWiped(work);
*/
ace_dtls_result ace_rs_dtls_admit_upload(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                         bool updated_rights, ace_bytes token, ace_bytes answer,
                                         ace_rs_work *work) ACE_CHECK_IF_STRICT;

/* The key for a psk_identity (section 3.3.2): a kid, or a token, which is admitted first. Where
 * several authorization servers have used a kid, it is the key last posted. On a refusal, end the
 * handshake with illegal_parameter. */
/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && Readable(identity) && \valid(work);
    assigns rs->counters, rs->slots[0 .. rs->capacity - 1], keys[0 .. rs->capacity - 1], CLAIMS(rs), *work,
            INDEX(rs);
    ensures table:    ValidTable(rs) && Readable(\result.psk);
    ensures selected: \result.status == ACE_OK ==> Open(rs, now, \result.channel) &&
      keys[\result.channel.slot].type == ACE_KEY_SYMMETRIC &&
      \result.psk.data == &keys[\result.channel.slot].bytes[0];
*/
ace_dtls_result ace_rs_dtls_select_psk(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                       ace_bytes identity, ace_rs_work *work) ACE_CHECK_IF_STRICT;

/* Whether the peer's raw public key has a token (section 3.2.2). If not, end the handshake. */
/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && ReadablePopKey(key);
    assigns \nothing;
    ensures selected: \result.status == ACE_OK ==> Open(rs, now, \result.channel) &&
      HoldsPublic(keys + \result.channel.slot, key);
*/
ace_dtls_result ace_rs_dtls_select_public(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                                          ace_pop_key key) ACE_CHECK;

/* Once this is false, tell the session's observers and end it (section 5). */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Open(rs, now, channel);
*/
bool ace_rs_dtls_is_open(const ace_rs *rs, int64_t now, ace_dtls_session channel) ACE_CHECK;

/* Notes that the peer has proved that it holds the key. If the result is true, other sessions may have ended. */
/*@ requires ValidState(rs);
    assigns rs->counters.stamp, rs->slots[0 .. rs->capacity - 1].state,
            rs->slots[0 .. rs->capacity - 1].used, ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures no_gain: NoNewRights{Pre, Post}(rs);
*/
bool ace_rs_dtls_confirm(ace_rs *rs, int64_t now, ace_dtls_session channel);

/* Decides on a request in a session. A refusal does not end it (section 3.4). */
/*@ requires ValidRs(rs) && Readable(path);
    assigns \nothing;
    ensures access: Open(rs, now, channel) ?
      QueryAccess(\result, rs, now, channel.slot, method, path.data, path.size, has_query) :
      \result == ACE_NO_TOKEN;
*/
ace_status ace_rs_dtls_authorize(const ace_rs *rs, int64_t now, ace_dtls_session channel,
                                 uint32_t method, ace_bytes path, bool has_query) ACE_CHECK;

/* Wipes the keys whose tokens have gone. */
/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys);
    assigns keys[0 .. rs->capacity - 1];
    ensures wiping: \forall integer i; 0 <= i < rs->capacity ==> KeyTended{Pre, Post}(rs->slots + i, keys + i);
*/
void ace_rs_dtls_wipe(const ace_rs *rs, ace_dtls_key *keys);

#endif
