/* A token of the DTLS profile, from its bytes to its rights and key (RFC 9202 section 3). */
#include "rs/dtls.h"

#include "base/bytes.h"
#include "rs/claims.h"
#include "rs/holder.h"
#include "rs/kept.h"
#include "rs/open.h"
#include "rs/table.h"
#include "token/cose.h"
#include "token/pop.h"
#include "wire/cnf.h"

/* How work->aad is divided, once the token is open. */
enum { KID = 0, PSK = KID + ACE_MAX_MATERIAL_ID, DIGEST = PSK + ACE_PSK_SIZE };

/*@ requires ValidRs(rs) && Readable(token) && \valid(work) && \valid(ruling) && Blank(*ruling);
    assigns *ruling, work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures Readable(ruling->cnf) && Readable(ruling->series_id);
    ensures ruling->status == ACE_OK ==>
      ruling->opening.outer < rs->config->key_count && Readable(ruling->opening.claims);
    ensures priority: BareJudged{Pre, Post}(ruling->status, ruling->opening, ruling->timing, rs, now, token);
    ensures rights: ruling->status == ACE_OK ==> \let claims = ruling->opening.claims;
      StatedRights(ruling->rights, rs->config, now, ruling->timing, claims.data, claims.size) &&
      BytesOf(ruling->cnf, claims.data, claims.size, ACE_CLAIMS_CNF);
*/
static void judge_claims(const ace_rs *rs, int64_t now, ace_bytes token, ace_rs_work *work,
                         ace_verdict *ruling)
{
    ruling->status = ACE_TOO_LARGE;
    if (token.size > ACE_MAX_TOKEN)
        return;
    ace_token_unwrap(rs->config, token, work, ruling);
    if (ruling->status == ACE_OK)
        ace_claims_check(rs, now, ACE_FOR_DTLS, token, false, ruling);
}

/*@ requires ValidConfig(config) && trust < config->key_count;
    assigns \nothing;
*/
static uint32_t authority_of(const ace_rs_config *config, uint32_t trust)
{
    return config->keys[trust].authority;
}

/* An Encrypted_COSE_Key (RFC 8747 section 3.3), under a key of the token's own authority. One
 * with a long kid is opened behind the claims, which take at most `taken` bytes of work->plain. */
/*@ requires ValidConfig(config) && Readable(cnf) && \valid(work);
    assigns *work;
    ensures Sized(\result);
*/
static ace_pop_key encrypted_key(const ace_rs_config *config, uint32_t authority, ace_bytes cnf,
                                 uint32_t taken, ace_rs_work *work)
{
    ace_pop_key none = {0};
    ace_confirmation read = ace_confirmation_decode(cnf);
    ace_item sealed = read.encrypted_cose_key;
    bool is_short = sealed.bytes.size <= ACE_MAX_MASTER_SALT;
    if (!read.valid || read.osc.valid || read.cose_key.kind != ACE_ABSENT ||
        (sealed.kind != ACE_ARRAY && sealed.kind != ACE_TAG) ||
        (!is_short && (uint64_t)taken + sealed.bytes.size > ACE_MAX_TOKEN))
        return none;
    ace_opening o = ace_token_open(config, sealed.bytes, work->aad,
                                   is_short ? work->salt : work->plain + taken);
    if (o.status != ACE_OK || ace_cose_iv_size(o.aead.alg) == 0 ||
        authority_of(config, o.trust) != authority)
        return none;
    ace_pop_key key = ace_pop_from_cose_key(o.claims);
    return key.type == ACE_KEY_SYMMETRIC ? key : none;
}

/* A secret travels only encrypted (section 3.3.1). */
/*@ requires ValidConfig(config) && trust < config->key_count && Readable(cnf);
    assigns \nothing;
    ensures Sized(\result);
    ensures admission: \result.type != ACE_KEY_NONE ==> PopKeyOf(\result, cnf.data, cnf.size);
    ensures secret:    \result.type == ACE_KEY_SYMMETRIC && \result.key.size > 0 ==>
      Encrypts(config->keys[trust].alg);
*/
static ace_pop_key plain_key(const ace_rs_config *config, uint32_t trust, ace_bytes cnf)
{
    ace_pop_key none = {0};
    bool encrypted = ace_cose_iv_size(config->keys[trust].alg) > 0;
    ace_pop_key key = ace_pop_from_cnf(cnf);
    return key.type == ACE_KEY_SYMMETRIC && key.key.size > 0 && !encrypted ? none : key;
}

/*@ requires ValidConfig(config) && trust < config->key_count && Readable(cnf) && \valid(work);
    assigns *work;
    ensures Holdable(\result);
*/
static ace_pop_key key_in(const ace_rs_config *config, uint32_t trust, ace_bytes cnf,
                          uint32_t taken, ace_rs_work *work)
{
    ace_pop_key key = plain_key(config, trust, cnf);
    if (key.type == ACE_KEY_NONE)
        key = encrypted_key(config, authority_of(config, trust), cnf, taken, work);
    return ace_rs_with_held_kid(key, work);
}

/* The claims make way for the derivation's input. */
/*@ requires Readable(secret.bytes) && Holdable(key) && Readable(token) && \valid(work);
    assigns work->aad[0 .. ACE_MAX_AAD - 1], work->plain[0 .. ACE_MAX_TOKEN - 1];
    ensures Holdable(\result);
*/
static ace_pop_key derived_key(ace_key secret, ace_pop_key key, ace_bytes token, ace_rs_work *work)
{
    ace_pop_key derived = {0};
    if (key.type != ACE_KEY_SYMMETRIC || !ace_key_is_set(secret))
        return derived;
    ace_copy(key.kid, work->aad + KID);
    if (ace_pop_derive(secret, token, ace_room(work->plain, ACE_MAX_TOKEN), work->aad + PSK) !=
        ACE_OK)
        return derived;
    derived.type = ACE_KEY_SYMMETRIC;
    derived.kid = ace_view(work->aad + KID, key.kid.size);
    derived.key = ace_view(work->aad + PSK, ACE_PSK_SIZE);
    return derived;
}

/* Names the key by a digest, so that no secret is ever compared. A point has one name, whether
 * it is compressed or not. */
/*@ requires Storable(b) && \valid(work);
    assigns work->aad[0 .. ACE_MAX_AAD - 1];
    ensures Storable(\result);
*/
static ace_bound named(ace_bound b, ace_rs_work *work)
{
    ace_key bytes = {b.key.key, 0};
    uint64_t realm = (uint64_t)b.key.type * ACE_DTLS_REALM;
    b.status = b.key.key.size == 0 ? ACE_BAD_CNF : ACE_PORT_FAILED;
    if (b.key.key.size == 0 ||
        !ace_port_extract(ace_pop_sign_of(b.key.y), bytes, work->aad + DIGEST))
        return b;
    b.status = ACE_OK;
    b.rights.holder =
        ace_holder_of(realm + b.authority, ace_view(work->aad + DIGEST, ACE_MAX_MATERIAL_ID));
    return b;
}

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns \nothing;
*/
static ace_holder holder_in(const ace_rs *rs, uint32_t slot)
{
    return rs->slots[slot].holder;
}

bool ace_rs_continues_series(const ace_dtls_key *held, ace_bytes series_id)
{
    return series_id.size == 0 || (held->series_size <= ACE_MAX_MATERIAL_ID &&
                                   ace_same(ace_view(held->series, held->series_size), series_id));
}

/*@ requires ValidRs(rs) && ValidHeldKeys(rs, keys) && trust < rs->config->key_count;
    requires Readable(cnf) && Readable(series_id) && Readable(token) && \valid(work);
    assigns *work;
    ensures Storable(\result);
*/
static ace_bound bind_key(const ace_rs *rs, const ace_dtls_key *keys, int64_t now, uint32_t trust,
                          ace_bytes cnf, ace_bytes series_id, ace_bytes token, ace_rs_work *work)
{
    ace_key secret = rs->config->keys[trust].derivation;
    //@ assert Readable(secret.bytes);
    ace_bound b = {0};
    b.authority = rs->config->keys[trust].authority;
    b.key = key_in(rs->config, trust, cnf, token.size, work);
    /* A PSK's kid names its series (the workflow draft, section 3.6). */
    if (series_id.size > (b.key.type == ACE_KEY_SYMMETRIC ? 0 : ACE_MAX_MATERIAL_ID)) {
        b.status = ACE_BAD_CNF;
        return b;
    }
    b.series_id = series_id;
    if (b.key.key.size > 0)
        return named(b, work);

    uint32_t slot = ace_rs_slot_with_kid(rs, keys, now, b.authority, b.key);
    /* A recoded copy of a token derives another key, so trust only one that has been used. */
    bool derivable = b.key.type == ACE_KEY_SYMMETRIC && ace_key_is_set(secret);
    if (slot != ACE_NO_SLOT && (!derivable || ace_rs_is_working(rs, now, slot))) {
        b.status = ace_rs_continues_series(keys + slot, series_id) ? ACE_OK : ACE_BAD_UPDATE;
        b.by_kid = true;
        b.rights.holder = holder_in(rs, slot);
        return b;
    }
    b.key = derived_key(secret, b.key, token, work);
    return named(b, work);
}

/* The token's rights, for the holder of its key. A refusal has what ace_rs_note needs. */
/*@ requires Storable(b) && \valid_read(ruling);
    assigns \nothing;
    ensures Storable(\result) && \result.status == b.status;
    ensures \result.rights.expires == ruling->rights.expires && \result.rights.aif == ruling->rights.aif &&
      \result.rights.scopes == ruling->rights.scopes;
*/
static ace_bound with_rights(ace_bound b, const ace_verdict *ruling)
{
    ace_holder holder = b.rights.holder;
    b.rights = ruling->rights;
    b.rights.holder = holder;
    b.far_off = ruling->timing.far_off;
    return b;
}

ace_bound ace_rs_dtls_judge(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                            ace_bytes token, ace_rs_work *work)
{
    ace_verdict verdict = {0};
    judge_claims(rs, now, token, work, &verdict);
    if (verdict.status != ACE_OK) {
        ace_bound refused = {0};
        refused.status = verdict.status;
        return with_rights(refused, &verdict);
    }
    //@ assert OnlyWorkDiffers{Pre, Here}(work);
    /*@ assert Admissible{Pre}(rs, now, token, work, verdict.rights.expires, verdict.rights.aif,
                               verdict.rights.scopes); */
    ace_kept_stage(rs, verdict.opening.claims, verdict.opening.outer, verdict.opening.trust);
    ace_bound b =
        bind_key(rs, keys, now, verdict.opening.outer, verdict.cnf, verdict.series_id, token, work);
    return with_rights(b, &verdict);
}

ace_bound ace_rs_dtls_judge_answer(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                                   ace_bytes token, ace_bytes answer, ace_rs_work *work)
{
    ace_bound refused = {0};
    refused.status = ace_claims_active(rs->config, answer);
    if (refused.status != ACE_OK)
        return refused;
    ace_verdict verdict = {0};
    verdict.opening.claims = answer;
    ace_claims_check(rs, now, ACE_FOR_DTLS, token, true, &verdict);
    refused.status = verdict.status;
    if (verdict.status != ACE_OK)
        return with_rights(refused, &verdict);
    /*@ assert admission: ClaimsVerdict(ACE_OK, rs->config, rs->config->keys, now, DTLS, verdict.timing,
                                        answer.data, answer.size); */
    ace_kept_stage(rs, answer, 0, 0);
    ace_bound b = bind_key(rs, keys, now, 0, verdict.cnf, verdict.series_id, token, work);
    return with_rights(b, &verdict);
}
