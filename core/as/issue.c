/* From a decision to the token and the response (RFC 9200 section 5.8.2, RFC 9203 section 3.2). */
#include <acecore/as.h>

#include "as/respond.h"
#include "as/seal.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "cbor/write.h"
#include "token/aif.h"
#include "token/cose.h"
#include "token/scope.h"
#include "wire/token_endpoint_keys.h"

/*@ requires Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_decimal(uint32_t at, uint64_t number, ace_buffer out)
{
    enum { GROUPS = 7, DIGITS = 3 * GROUPS };
    uint8_t digits[DIGITS];
    /*@ loop invariant i <= GROUPS;
        loop assigns i, number, digits[0 .. DIGITS - 1];
        loop variant i;
    */
    for (uint32_t i = GROUPS; i > 0; i--) {
        uint64_t rest = ace_thousandth(number);
        uint32_t group = (uint32_t)(number - rest * 1000);
        digits[3 * i - 3] = (uint8_t)('0' + group / 100);
        digits[3 * i - 2] = (uint8_t)('0' + group / 10 % 10);
        digits[3 * i - 1] = (uint8_t)('0' + group % 10);
        number = rest;
    }
    uint32_t first = 0;
    /*@ loop invariant first < DIGITS;
        loop assigns first;
        loop variant DIGITS - first;
    */
    while (first < DIGITS - 1 && digits[first] == '0')
        first++;
    return ace_put(at, ace_view(digits + first, DIGITS - first), out);
}

/* RFC 9200 section 5.10.3. It is empty with no sequence number, or with no room. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns work->cti[0 .. sizeof(work->cti) - 1];
    ensures Readable(\result);
*/
static ace_bytes write_cti(const ace_policy *policy, ace_as_work *work)
{
    ace_buffer out = ace_room(work->cti, sizeof work->cti);
    uint64_t number = policy->wide_sequence > 0 ? policy->wide_sequence : policy->sequence;
    if (number == 0)
        return ace_written(0, out);
    uint32_t at = ace_put(0, policy->audience, out);
    at = ace_with(ACE_PART_PEERS) && policy->decimal_cti
             ? put_decimal(at, number, out)
             : ace_put_number(at, number, number > UINT32_MAX ? 8 : 4, out);
    return ace_written(at, out);
}

/*@ requires ValidPolicy(policy) && Readable(asked) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t write_permissions(const ace_policy *policy, uint64_t bits, ace_bytes asked,
                                  ace_buffer out)
{
    uint32_t count = policy->permission_count;
    uint64_t as_written =
        ace_aif_as_written(policy->permissions, count, policy->plain_paths, asked);
    return ace_aif_write(policy->permissions, count, bits, as_written, out);
}

/* It is empty if it does not fit. */
/*@ requires ValidPolicy(policy) && Readable(asked) && \valid(work);
    assigns work->scope[0 .. ACE_MAX_SCOPE - 1];
    ensures Readable(\result.bytes);
    ensures aif == 0 && \result.kind != ACE_ABSENT &&
      NamesOutside(policy->scopes, policy->scope_count, &work->scope[0], ACE_MAX_SCOPE) ==>
      Joins(\result.bytes.data, \result.bytes.size, bits, policy->scopes,
            \min(policy->scope_count, ACE_MAX_SCOPES));
*/
static ace_item write_scope(const ace_policy *policy, bool aif, uint64_t bits, ace_bytes asked,
                            ace_as_work *work)
{
    ace_buffer out = ace_room(work->scope, ACE_MAX_SCOPE);
    uint32_t size = ace_with(ACE_PART_AIF) && aif
                        ? write_permissions(policy, bits, asked, out)
                        : ace_scope_write(policy->scopes, policy->scope_count, bits, out);
    return ace_item_if_any(aif ? ACE_BYTES : ACE_TEXT, ace_written(size, out));
}

/* A time in the unit that the RS counts in. */
/*@ logic integer InUnit(integer ms, integer seconds) =
      With(ACE_PART_PEERS) && ms != 0 && seconds > 0 ? \min(seconds, INT64_MAX / 1000) * 1000 : seconds;
*/

/*@ assigns \nothing;
    ensures \result == InUnit(milliseconds, seconds);
*/
static int64_t in_unit(bool milliseconds, int64_t seconds)
{
    if (!ace_with(ACE_PART_PEERS) || !milliseconds || seconds <= 0)
        return seconds;
    return (seconds < INT64_MAX / 1000 ? seconds : INT64_MAX / 1000) * 1000;
}

/*@ requires ValidPolicy(policy) && Readable(scope.bytes) && Readable(cnf) && Readable(cti);
    requires Readable(cnonce.bytes) && Readable(series_id);
    assigns \nothing;
    ensures ReadableClaims(\result);
    ensures \result.scope == scope && \result.cnf.bytes == cnf && \result.cnonce == cnonce;
    ensures \result.aud.bytes == policy->audience;
    ensures policy->use_exi != 0 ?
      \result.exi.kind != ACE_ABSENT && \result.exi.number == InUnit(policy->milliseconds, policy->lifetime) :
      \result.exp.kind != ACE_ABSENT && \result.exp.number <= InUnit(policy->milliseconds, now + policy->lifetime);
*/
static ace_claims make_claims(const ace_policy *policy, int64_t now, ace_profile_id profile,
                              ace_item scope, ace_bytes cnf, ace_bytes cti, ace_item cnonce,
                              ace_bytes series_id)
{
    ace_item absent = {0};
    bool ms = policy->milliseconds;
    int64_t end =
        in_unit(ms, policy->use_exi ? policy->lifetime : ace_later(now, policy->lifetime));
    ace_item exp = policy->use_exi ? absent : ace_item_number(end);
    ace_item exi = policy->use_exi ? ace_item_number(end) : absent;
    ace_item named =
        profile == ACE_PROFILE_COAP_DTLS ? ace_item_number(ACE_PROFILE_COAP_DTLS) : absent;
    ace_claims claims = {.iss = ace_item_if_any(ACE_TEXT, policy->issuer),
                         .aud = ace_item_of(ACE_TEXT, policy->audience),
                         .exp = exp,
                         .iat = ace_item_number(in_unit(ms, now)),
                         .cti = ace_item_if_any(ACE_BYTES, cti),
                         .cnf = ace_item_of(ACE_MAP, cnf),
                         .scope = scope,
                         .ace_profile = named,
                         .cnonce = cnonce,
                         .exi = exi,
                         .token_series_id = ace_item_if_any(ACE_BYTES, series_id)};
    return claims;
}

/*@ requires ReadableClaims(claims) && \valid(work);
    assigns work->record[0 .. ACE_MAX_TOKEN - 1];
*/
static ace_bytes write_record(ace_claims claims, ace_as_work *work)
{
    ace_buffer out = ace_room(work->record, ACE_MAX_TOKEN);
    return ace_written(ace_claims_encode(0, claims, out), out);
}

/* A reference is a CBOR byte string, so that it is never taken for a CWT or a map. */
/*@ requires ValidPolicy(policy) && ReadableClaims(claims) && \valid(work);
    assigns *work;
    ensures \result.size <= ACE_MAX_TOKEN;
*/
static ace_result write_token(const ace_policy *policy, ace_claims claims, ace_as_work *work)
{
    uint32_t size = policy->reference ? ACE_AEAD_NONCE : ace_cose_iv_size(policy->token_alg);
    ace_bytes random = ace_view(work->random + ACE_RANDOM_IV, size);
    if (!policy->reference)
        return ace_as_seal(policy, claims, random, work);
    return ace_finish(
        ace_cbor_put(0, ace_item_of(ACE_BYTES, random), ace_room(work->token, ACE_MAX_TOKEN)));
}

/* The series that the token continues or starts; only a public key's has an ID of its own. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns \nothing;
    ensures Readable(\result);
    ensures issuance: \result.size > 0 ==> binding == ACE_BIND_PUBLIC;
*/
static ace_bytes series_of(const ace_policy *policy, uint32_t binding, bool continues,
                           const ace_as_work *work)
{
    bool named = binding == ACE_BIND_PUBLIC && ace_as_keeps_series(policy);
    if (named && continues)
        return policy->series_id;
    return ace_view(work->random + ACE_RANDOM_ID, named ? ACE_MATERIAL_ID_SIZE : 0);
}

/*@ requires ValidPolicy(policy);
    assigns \nothing;
    ensures issuance: \result != 0 && binding == ACE_BIND_FRESH ==>
      policy->reference != 0 || Encrypts(policy->token_alg);
    ensures group: \result != 0 && policy->group != 0 ==>
      policy->token_alg == ACE_ES256 && policy->reference == 0;
*/
static bool can_issue(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                      bool has_cti)
{
    bool hides = policy->reference || ace_cose_iv_size(policy->token_alg) > 0;
    /* RFC 9200 sections 6.1 and 5.10.3: no member may forge it, and exi numbers are one RS's. */
    bool for_many = policy->token_alg == ACE_ES256 && !policy->reference && !policy->use_exi;
    bool for_peer =
        policy->milliseconds || policy->decimal_cti || policy->kid_in_key || policy->untagged;
    return (ace_with(ACE_PART_PEERS) || !for_peer) && policy->lifetime > 0 &&
           (profile == ACE_PROFILE_COAP_DTLS || ace_cose_key_size(policy->oscore_alg) > 0) &&
           (has_cti || (!policy->use_exi && policy->sequence == 0 && policy->wide_sequence == 0)) &&
           (hides || binding != ACE_BIND_FRESH) && (!policy->group || for_many);
}

typedef struct {
    ace_status status;
    ace_bytes token;
    ace_bytes scope;
    ace_bytes cnf;
    ace_bytes claims;
    ace_bytes series_id;
} made;

/*@ predicate ReadableMade(made m) =
      Readable(m.token) && Readable(m.scope) && Readable(m.cnf) && Readable(m.series_id);
*/

/*@ requires ValidPolicy(policy) && ReadableClaims(claims) && \valid(work);
    assigns *work;
    ensures ReadableMade(\result);
*/
static made write_both(const ace_policy *policy, ace_claims claims, ace_as_work *work)
{
    ace_bytes record = write_record(claims, work);
    ace_result token = write_token(policy, claims, work);
    made m = {record.size == 0 ? ACE_NO_ROOM : token.status,
              ace_view(work->token, token.size),
              claims.scope.bytes,
              claims.cnf.bytes,
              record,
              claims.token_series_id.bytes};
    return m;
}

/*@ assigns \nothing;
    ensures ReadableMade(\result) && \result.status == status;
*/
static made not_made(ace_status status)
{
    made m = {0};
    m.status = status;
    return m;
}

/*@ requires ValidPolicy(policy) && Readable(decision.cnonce.bytes) && \valid(work);
    requires Readable(decision.asked_scope);
    assigns *work;
    ensures ReadableMade(\result);
*/
static made make_token(const ace_policy *policy, int64_t now, ace_decision decision,
                       ace_as_work *work)
{
    ace_bytes cti = write_cti(policy, work);
    if (!can_issue(policy, decision.profile, decision.binding, cti.size > 0))
        return not_made(ACE_BAD_SETUP);
    if (!ace_port_random(ace_room(work->random, ACE_RANDOM_SIZE)))
        return not_made(ACE_PORT_FAILED);

    bool continues = decision.workflow.continues;
    ace_bytes cnf = ace_as_token_cnf(policy, decision.profile, decision.binding, work);
    ace_item scope = write_scope(policy, decision.aif, decision.scopes, decision.asked_scope, work);
    if (cnf.size == 0 || scope.kind == ACE_ABSENT)
        return not_made(cnf.size == 0 ? ACE_BAD_SETUP : ACE_INVALID_SCOPE);
    ace_claims claims = make_claims(policy, now, decision.profile, scope, cnf, cti, decision.cnonce,
                                    series_of(policy, decision.binding, continues, work));
    /*@ assert issuance: claims.cnonce == decision.cnonce && claims.aud.bytes == policy->audience &&
          claims.cnf.bytes.data == &work->cnf[0] && (decision.aif == 0 &&
           NamesOutside(policy->scopes, policy->scope_count, &work->scope[0], ACE_MAX_SCOPE) ==>
           Joins(claims.scope.bytes.data, claims.scope.bytes.size, decision.scopes, policy->scopes,
                 \min(policy->scope_count, ACE_MAX_SCOPES))); */
    return write_both(policy, claims, work);
}

/* Puts the confirmation for the client in place of the token's. */
/*@ requires ValidPolicy(policy) && ReadableMade(m) && \valid(work);
    assigns *work;
    ensures ReadableMade(\result);
*/
static made with_client_cnf(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                            made m, ace_as_work *work)
{
    if (!ace_with(ACE_PART_DTLS) || m.status != ACE_OK || profile != ACE_PROFILE_COAP_DTLS ||
        binding == ACE_BIND_AGAIN)
        return m;
    bool unnamed = binding == ACE_BIND_PUBLIC && (policy->group || policy->rs_key.key.size == 0);
    m.cnf = unnamed ? ace_view(work->cnf, 0) : ace_as_dtls_cnf(policy, binding, m.token, work);
    m.status = unnamed || m.cnf.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return m;
}

/*@ requires ValidPolicy(policy) && \valid(work);
    assigns \nothing;
*/
static ace_bytes key_id_of(const ace_policy *policy, uint32_t binding, const ace_as_work *work)
{
    if (binding == ACE_BIND_AGAIN)
        return policy->key_id;
    return ace_view(work->random + ACE_RANDOM_ID,
                    binding == ACE_BIND_FRESH ? ACE_MATERIAL_ID_SIZE : 0);
}

/*@ requires ValidPolicy(policy) && ReadableDecision(decision) && ReadableMade(m) && \valid(work);
    requires Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures Readable(\result.payload);
    ensures \result.scopes == decision.scopes && \result.aif == decision.aif;
    ensures (\result.dtls != 0 <==> decision.profile == ACE_PROFILE_COAP_DTLS) &&
      (\result.upload.size > 0 ==> decision.workflow.uploads != 0);
*/
static ace_issued grant(const ace_policy *policy, int64_t now, ace_decision decision, made m,
                        ace_as_work *work, ace_buffer out)
{
    ace_issued issued = {.lifetime = policy->lifetime,
                         .expires = ace_later(now, policy->lifetime),
                         .aif = decision.aif,
                         .scopes = decision.scopes,
                         .scope = m.scope,
                         .dtls = decision.profile == ACE_PROFILE_COAP_DTLS,
                         .key_id = key_id_of(policy, decision.binding, work),
                         .token = m.token,
                         .claims = m.claims,
                         .series_id = m.series_id,
                         .updated_rights =
                             decision.profile == ACE_PROFILE_COAP_DTLS &&
                             (decision.workflow.continues || decision.binding == ACE_BIND_AGAIN),
                         .upload = ace_as_write_upload(decision, m.token, work)};
    issued.payload = ace_as_write_response(policy, decision, issued, m.cnf, out);
    issued.status = issued.payload.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return issued;
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result.payload) && \result.status == status && \result.upload.size == 0;
*/
static ace_issued refuse(ace_status status, bool problem, ace_buffer out)
{
    ace_issued issued = {
        .status = status, .problem = problem, .payload = ace_error_write(status, problem, out)};
    return issued;
}

ace_issued ace_as_issue(const ace_policy *policy, int64_t now, ace_bytes request, ace_as_work *work,
                        ace_buffer out)
{
    ace_decision decision = ace_as_decide(policy, request);
    if (decision.status != ACE_OK)
        return refuse(decision.status, policy->workflow, out);
    made m = with_client_cnf(policy, decision.profile, decision.binding,
                             make_token(policy, now, decision, work), work);
    if (m.status != ACE_OK)
        return refuse(m.status, policy->workflow, out);
    ace_issued issued = grant(policy, now, decision, m, work, out);
    return issued.status == ACE_OK ? issued : refuse(issued.status, policy->workflow, out);
}
