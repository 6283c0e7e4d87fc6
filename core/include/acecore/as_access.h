/* What an authorization server decides from its records: who is let in, which records count for a
 * request, and what a revocation takes in. The caller finds the records, and asks here about each.
 * It numbers its devices from 1. */
#ifndef ACECORE_AS_ACCESS_H
#define ACECORE_AS_ACCESS_H

#include "as_revocation.h"

/* A client, a resource server, or a group of servers. An unknown one has the number 0. */
typedef struct {
    int64_t number;
    bool is_group;
    bool oscore, psk, rpk; /* its profiles */
    uint32_t key_type;     /* of its public key, or 0 */
} ace_registration;

/* What a device has shown that it holds: its OSCORE context with the AS, or a DTLS key. */
enum { ACE_SHOWS_CONTEXT = 1, ACE_SHOWS_PSK = 2, ACE_SHOWS_PUBLIC_KEY = 4 };

typedef struct {
    ace_status status;
    bool proves_key; /* the registered public key may go in a policy's `client_key` */
} ace_as_admission;

/* Decides whether a handshake or a verified request counts as this device's. Every device has a
 * context with the AS, but a DTLS key counts only with its profile, and nothing speaks for a group. */
/*@ assigns \nothing;
    ensures admitted: \result.status == ACE_OK <==> device.number != 0 && device.is_group == 0 &&
      (shown == ACE_SHOWS_CONTEXT || (shown == ACE_SHOWS_PSK && device.psk != 0) ||
       (shown == ACE_SHOWS_PUBLIC_KEY && device.rpk != 0));
    ensures \result.status == ACE_OK || \result.status == ACE_INVALID_CLIENT;
    ensures proved: \result.proves_key != 0 <==>
      \result.status == ACE_OK && shown == ACE_SHOWS_PUBLIC_KEY;
*/
ace_as_admission ace_as_admit(ace_registration device, uint32_t shown);

/* The first three are as in ace_policy. */
typedef struct {
    bool no_oscore, dtls, no_psk;
    bool rpk; /* the server's public key goes in the policy */
} ace_shared_profiles;

/* Tells which profiles a token between these two may have. With `dtls` but no kind of key in common,
 * a request is refused for its key, and not for its profile. */
/*@ assigns \nothing;
    ensures oscore: \result.no_oscore == 0 <==> client.oscore != 0 && server.oscore != 0;
    ensures psk:    \result.no_psk == 0 <==> client.psk != 0 && server.psk != 0;
    ensures rpk:    \result.rpk != 0 <==> client.rpk != 0 && server.rpk != 0;
    ensures dtls:   \result.dtls != 0 <==>
      (client.psk != 0 || client.rpk != 0) && (server.psk != 0 || server.rpk != 0);
*/
ace_shared_profiles ace_as_share_profiles(ace_registration client, ace_registration server);

/* The two sides of a grant, a token or a request. */
typedef struct {
    int64_t client, server;
} ace_parties;

/*@ predicate SameParties(ace_parties a, ace_parties b) =
      a.client == b.client && a.server == b.server;
*/

/* Tells whether a grant goes in the policy for a request. It counts only between its own two parties,
 * so a grant at a group gives nothing at a member, nor the other way round. */
/*@ assigns \nothing;
    ensures counts: \result != 0 <==> SameParties(grant, request) && request.server != 0;
*/
bool ace_as_grant_counts(ace_parties grant, ace_parties request) ACE_CHECK;

enum { ACE_SEVERAL_AUDIENCES = -1 };

/* Finds the audience of a request that names none: the only one at which the client has grants. Start
 * with 0, and pass each result back with the next grant's server. */
/*@ assigns \nothing;
    ensures only:    so_far == 0 || so_far == server ==> \result == server;
    ensures several: so_far != 0 && so_far != server ==> \result == ACE_SEVERAL_AUDIENCES;
*/
int64_t ace_as_default_audience(int64_t so_far, int64_t server);

/* What is recorded of an issued token, or of its entry in the revocation list. */
typedef struct {
    ace_parties parties;
    int64_t expires;
    int64_t usable_until; /* from ace_as_usable_until, and later ace_as_close_end */
    bool revoked;
} ace_token_life;

/* Tells whether an earlier token, with the key ID or series ID that a request names, lets that ID go
 * in the policy. It must be live, and between the same parties (RFC 9203 section 3.1). */
/*@ assigns \nothing;
    ensures vouches: \result != 0 <==>
      SameParties(earlier.parties, request) && earlier.revoked == 0 && now < earlier.expires;
*/
bool ace_as_vouches(ace_token_life earlier, ace_parties request, int64_t now) ACE_CHECK;

#define ACE_OPEN_END INT64_MAX
#define ACE_EXI_GRACE 604800 /* a week, in seconds */

/* Gives the time until which a new token may be in use. An exi token's time starts only when it is
 * first posted, so its end is open. */
/*@ assigns \nothing;
    ensures end: \result == (use_exi != 0 ? ACE_OPEN_END : expires);
*/
int64_t ace_as_usable_until(bool use_exi, int64_t expires);

/* Gives a token's `usable_until` once its server has a later exi token, whose expiry there ends this
 * one too (RFC 9200 section 5.10.3). The AS cannot see that happen, and allows ACE_EXI_GRACE for it. */
/*@ assigns \nothing;
    ensures kept:   token.usable_until != ACE_OPEN_END ==> \result == token.usable_until;
    ensures closed: token.usable_until == ACE_OPEN_END ==>
      \result == \min(\max(token.expires, later_expires) + ACE_EXI_GRACE, ACE_OPEN_END);
*/
int64_t ace_as_close_end(ace_token_life token, int64_t later_expires);

/* Gives a token's `usable_until` once a device is removed. If that is its server, no later token will
 * come to close its end, and only its client still sees its hash. */
/*@ assigns \nothing;
    ensures end: \result == (token.parties.server == removed ? token.expires : token.usable_until);
*/
int64_t ace_as_end_on_removal(ace_token_life token, int64_t removed);

/* Tells whether a token may still be in use. For that long, its record is kept and, if it is revoked,
 * its hash stays in the list (RFC 9770 section 5.1). */
/*@ assigns \nothing;
    ensures usable: \result != 0 <==> now < token.usable_until;
*/
bool ace_as_may_be_in_use(ace_token_life token, int64_t now) ACE_CHECK;

/* What an operator revokes. A party 0 stands for any. */
typedef struct {
    ace_parties parties;
    bool by_key;      /* only the tokens that are bound to `key_id` */
    ace_bytes key_id; /* as in ace_issued: empty for the client's public key */
} ace_revocation_order;

/* Tells whether an order takes in a token that is bound to `key_id`. To revoke one token, order its
 * parties and its key, since any other token for that key would keep the context alive. */
/*@ requires Readable(order.key_id) && Readable(key_id);
    assigns \nothing;
    ensures revokes: \result != 0 <==> token.revoked == 0 && now < token.usable_until &&
      (order.parties.client == 0 || order.parties.client == token.parties.client) &&
      (order.parties.server == 0 || order.parties.server == token.parties.server) &&
      (order.by_key == 0 || Same(order.key_id.data, order.key_id.size, key_id.data, key_id.size));
*/
bool ace_as_revokes(ace_revocation_order order, ace_token_life token, ace_bytes key_id, int64_t now)
    ACE_CHECK;

/* Tells whether a revoked token's hash is in a device's part of the list (RFC 9770 section 7).
 * `is_member` says that the token's audience is a group of this device. */
/*@ assigns \nothing;
    ensures sees: \result != 0 <==>
      device != 0 && (device == token.client || device == token.server || is_member != 0);
*/
bool ace_as_sees_hash(int64_t device, ace_parties token, bool is_member) ACE_CHECK;

/* Gives the asker to pass to ace_as_introspect. A server asks in its group's name if `is_member` says
 * that the token's audience is a group of it. The result points into the arguments. */
/*@ requires Readable(device.name) && Readable(record.audience);
    assigns \nothing;
    ensures Readable(\result.name);
    ensures asks: Pertains(\result, record) <==>
      Pertains(device, record) || (device.is_client == 0 && is_member != 0);
*/
ace_device ace_as_asker(ace_device device, bool is_member, ace_token_record record);

typedef enum {
    ACE_MAY_PUSH,
    ACE_PUSH_TO_GROUP,
    ACE_PUSH_WITHOUT_KEY,
    ACE_PUSH_ACROSS_CURVES,
    ACE_PUSH_OUT_OF_REACH
} ace_push_verdict;

/* Decides whether an operator may vouch for a client's registered key, in place of a handshake, and
 * have its token uploaded. Only a public key will do, since the client has no way to learn a PSK.
 * `reachable` is the policy's. */
/*@ assigns \nothing;
    ensures pushes: \result == ACE_MAY_PUSH <==> server.is_group == 0 && client.key_type != 0 &&
      server.key_type == client.key_type && reachable != 0;
    ensures ACE_MAY_PUSH <= \result <= ACE_PUSH_OUT_OF_REACH;
*/
ace_push_verdict ace_as_may_push(ace_registration client, ace_registration server, bool reachable);

/* Tells whether a client may have grants at an audience. A group's tokens bind only public keys of
 * its own type. */
/*@ assigns \nothing;
    ensures suits: \result != 0 <==> audience.is_group == 0 || client.key_type == audience.key_type;
*/
bool ace_as_may_be_granted(ace_registration client, ace_registration audience) ACE_CHECK;

/* Tells whether a group gets tokens, from its policy's `member_keys` and `anchors`. With neither, the
 * client could trust no server, so the audience counts as unknown. */
/*@ assigns \nothing;
    ensures serves: \result != 0 <==> member_keys.size > 0 || anchors.size > 0;
*/
bool ace_as_group_is_audience(ace_bytes member_keys, ace_bytes anchors) ACE_CHECK;

/* With its own name, as many audiences as `acecore rs` takes. */
#define ACE_MAX_GROUPS_OF_SERVER 15

/* What the records show of a server that is to join a group. */
typedef struct {
    uint32_t key_type, group_key_type;
    bool group_has_anchor;
    bool is_member;
    bool has_own_time; /* it needs exi or a cnonce, which cannot serve several servers */
    bool has_own_form; /* it needs another stack's form of token */
    bool lacks_scope;  /* of the group's */
    bool is_certified; /* by another group's anchor */
    bool has_namesake; /* a member's name differs from its own only in letter case */
    uint32_t group_count;
} ace_candidate;

typedef enum {
    ACE_MAY_JOIN,
    ACE_JOIN_OTHER_CURVE,
    ACE_JOIN_TWICE,
    ACE_JOIN_OWN_TIME,
    ACE_JOIN_OWN_FORM,
    ACE_JOIN_LACKS_SCOPE,
    ACE_JOIN_CERTIFIED,
    ACE_JOIN_NAMESAKE,
    ACE_JOIN_TOO_MANY
} ace_join_verdict;

/* Decides whether a server may join a group, and so take its tokens and learn of them. A refusal
 * names the first obstacle. */
/*@ assigns \nothing;
    ensures joins: \result == ACE_MAY_JOIN <==> server.key_type == server.group_key_type &&
      server.is_member == 0 && server.has_own_time == 0 && server.has_own_form == 0 &&
      server.lacks_scope == 0 && server.group_count < ACE_MAX_GROUPS_OF_SERVER &&
      (server.group_has_anchor == 0 || (server.is_certified == 0 && server.has_namesake == 0));
    ensures ACE_MAY_JOIN <= \result <= ACE_JOIN_TOO_MANY;
*/
ace_join_verdict ace_as_may_join(ace_candidate server);

#endif
