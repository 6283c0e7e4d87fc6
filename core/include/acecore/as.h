/* The authorization server at rule level: a token request in, Access Information or an error
 * out. The caller authenticates the client and keeps the registrations. */
#ifndef ACECORE_AS_H
#define ACECORE_AS_H

#include "error.h"
#include "port.h"

/* What is registered about one authenticated device and one audience. */
typedef struct {
    ace_bytes client_id;
    bool is_client;          /* the device may ask for tokens */
    ace_bytes audience;      /* empty if the request's audience is unknown */
    const ace_bytes *scopes; /* granted to this client there; at most ACE_MAX_SCOPES */
    uint32_t scope_count;
    const ace_permission *permissions; /* the same for AIF; the default if there are no scopes */
    uint32_t permission_count;
    ace_bytes issuer; /* left out of the token if empty */
    ace_key token_key;
    ace_bytes token_kid; /* left out of the token if empty */
    int32_t token_alg;   /* one that encrypts or, for tokens that hold no secret, ES256 */
    int32_t oscore_alg;
    uint32_t lifetime;
    /* The request's key ID, if the records show a live token for this client and audience that is
     * bound to it. Otherwise empty, and an update of access rights is refused. */
    ace_bytes key_id;
    /* If not 0, this token's number at this RS, which goes in its cti. It grows with each token,
     * and is stored before the token is sent. Needed with `use_exi`, and to order updates. */
    uint32_t sequence;
    bool use_exi; /* for an RS with no clock: exi in place of exp */
    bool no_salt;
    bool rfc9770_form; /* tag 61 and an empty unprotected header (RFC 9770 section 3) */
    /* The profiles that client and RS share. With both, OSCORE is the default. */
    bool dtls;
    bool no_oscore;
    bool no_psk;            /* with `dtls`: public keys only */
    bool key_id_is_psk;     /* `key_id` is the kid of a DTLS key */
    ace_pop_key client_key; /* the public key that the client proved it holds, in this session */
    ace_pop_key rs_key;     /* the RS's public key; a client's must be of the same type */
    ace_key derivation;     /* if set, a PSK is derived from it, and left out of the token */
    bool reference;         /* the token is a short random string, which the RS introspects */
    /* The rest is for the workflow draft. */
    bool workflow;  /* the client follows it: problem details, uploads and series IDs */
    bool reachable; /* the caller can upload to this RS */
    /* The request's series ID, if the records show a live token of that series for this client,
     * audience and `client_key`. Otherwise empty. */
    ace_bytes series_id;
    /* The audience is several servers, so only a public key is bound, in a signed token with exp.
     * With that or with `anchors`, `rs_key` may have a type alone. */
    bool group;
    ace_bytes member_names; /* audience2, from ace_as_write_names; or empty */
    ace_bytes member_keys;  /* rs_cnf2, from ace_as_write_keys on the same list; or empty */
    ace_bytes anchors;      /* anchor_cnf, from ace_as_write_keys; or empty */
    /* If not 0, it stands in for `sequence`. From 2^32 on it takes 8 bytes of the cti, not 4. */
    uint64_t wide_sequence;
    /* The rest is for resource servers of other stacks. */
    bool milliseconds; /* exp, iat and exi count milliseconds */
    bool decimal_cti;  /* the number in the cti is in ASCII digits */
    bool kid_in_key;   /* the token for a PSK's update names it as {1: {1: 4, 2: kid}} */
    bool untagged;     /* the token has no CBOR tag */
    /* Set it to `permission_count` if each path is a resource's own, as at an RS: "/a b". Tokens
     * then have "/a%20b" (RFC 9237 section 2.1). A path after the first `plain_paths` may be in
     * either form, and goes into a token as it is, unless the request encodes it. */
    uint32_t plain_paths;
} ace_policy;

/* A member of a group, or a trust anchor. An anchor may have a DER `certificate` in place of its key. */
typedef struct {
    ace_bytes name;
    ace_pop_key key;
    ace_bytes certificate;
} ace_party;

#define ACE_MATERIAL_ID_SIZE 8u

/* Holds secrets after ace_as_issue: wipe it once the response is made. The fields are private. */
typedef struct {
    uint8_t token[ACE_MAX_TOKEN];
    uint8_t scope[ACE_MAX_SCOPE];
    uint8_t cnf[ACE_MAX_KID + 89];
    uint8_t cti[ACE_MAX_PATH + 20];
    uint8_t header[ACE_MAX_HEADER];
    uint8_t aad[ACE_MAX_AAD];
    uint8_t claims[ACE_MAX_TOKEN];
    uint8_t record[ACE_MAX_TOKEN];
    uint8_t random[ACE_MATERIAL_ID_SIZE + ACE_MAX_KEY + ACE_NONCE_SIZE + ACE_AEAD_NONCE];
} ace_as_work;

/* With ACE_OK, `payload` is the Access Information, and the rest is for the caller's records.
 * Otherwise it is the error's payload, which may be empty. */
typedef struct {
    ace_status status;
    ace_bytes payload;
    uint32_t lifetime;
    int64_t expires;
    bool aif;
    uint64_t scopes; /* bit i stands for the policy's scope i or, with `aif`, its permission i */
    ace_bytes scope;
    bool dtls;
    ace_bytes key_id; /* of the input material or PSK; empty for a public key */
    ace_bytes token;
    ace_bytes claims; /* in the clear, secrets included: what introspection answers with */
    ace_bytes series_id;
    bool problem; /* an error's payload is problem details, with Content-Format 257 */
    /* If not empty, record the token, and then POST this to the RS's /authz-info, protected, with
     * Content-Format 19 or, for `dtls`, 61 (42 for a reference). After a 2.01, answer with
     * ace_as_uploaded's payload; otherwise with `payload`. */
    ace_bytes upload;
    bool updated_rights; /* give that POST the Uri-Query ACE_UPDATED_RIGHTS */
} ace_issued;

#ifdef ACE_LOGIC
#include "token.acsl"
#endif

/* The audience that a token request names, to look its policy up by. If it is empty, the caller
 * may choose a default. */
/*@ requires Readable(request);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_as_audience(ace_bytes request);

/* The key that a request for an update of access rights names (RFC 9203 section 3.1, RFC 9202
 * section 4), or nothing. */
/*@ requires Readable(request);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_as_key_id(ace_bytes request);

/* The series that a request wants continued, or nothing. */
/*@ requires Readable(request);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_as_series_id(ace_bytes request);

/* Decides on a token request (RFC 9200 section 5.8, RFC 9202 section 3, RFC 9203 section 3). */
/*@ requires ValidPolicy(policy) && Readable(request) && \valid(work) && Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures Readable(\result.payload);
    ensures refusal: !Decision{Pre}(ACE_OK, policy, request.data, request.size) ==>
      Decision{Pre}(\result.status, policy, request.data, request.size);
    ensures issuance: \result.status == ACE_OK ==>
      \at(Narrowed(\result.scopes, policy, request.data, request.size), Pre) &&
      (\result.aif != 0 <==> InAif{Pre}(policy, request.data, request.size));
    ensures profile: \result.status == ACE_OK ==> (\result.dtls != 0 <==>
      Profile{Pre}(policy, request.data, request.size) == ACE_PROFILE_COAP_DTLS);
    ensures upload: \result.upload.size > 0 ==> Uploads{Pre}(policy, request.data, request.size);
    ensures group: \result.status == ACE_OK && \old(policy->group) != 0 ==>
      BindsPublic{Pre}(policy, request.data, request.size);
    ensures scope: \result.status == ACE_OK && TablesApart(policy, work) && \separated(work, out.data + (0 .. out.size - 1)) ==>
      IsScopeFor{Pre}(Octets(\result.scope), policy, \result.aif, \result.scopes);
    ensures claims: \result.status == ACE_OK && PolicyApart(policy, work) && NotInWork(request, work) &&
      \separated(work, out.data + (0 .. out.size - 1)) ==> \exists integer binding;
      Binds{Pre}(binding, policy, request.data, request.size) && Protects(policy, \result.dtls != 0, binding) &&
      AreClaimsFor{Pre}(Octets(\result.claims), policy, now, \result.dtls != 0, binding, \result.aif, Octets(\result.scope),
                        CnonceIn{Pre}(request.data, request.size));
    ensures token: \result.status == ACE_OK && PolicyApart(policy, work) && \separated(work, out.data + (0 .. out.size - 1)) ==>
      IsTokenFor{Pre}(Octets(\result.token), policy, Octets(\result.claims));
*/
ace_issued ace_as_issue(const ace_policy *policy, int64_t now, ace_bytes request, ace_as_work *work,
                        ace_buffer out) ACE_CHECK_IF_STRICT;

/* The response once the RS has taken the token. `failure` is a copy of the ace_issued's payload,
 * and `answer` the payload of the RS's 2.01. If that is unusable, the result is `failure`. */
/*@ requires Readable(request) && Readable(failure) && Readable(answer);
    requires \valid(work) && Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
ace_bytes ace_as_uploaded(ace_bytes request, ace_bytes failure, ace_bytes answer, ace_as_work *work,
                          ace_buffer out);

/* Writes the parties' names, for a policy. */
/*@ requires ValidParties(parties, count) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_names(const ace_party *parties, uint32_t count, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Writes the parties' public keys or certificates, for a policy. */
/*@ requires ValidParties(parties, count) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_keys(const ace_party *parties, uint32_t count, ace_buffer out)
    ACE_CHECK_IF_STRICT;

#endif
