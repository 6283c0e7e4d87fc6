#include "trial.h"

#include <acecore/rs_dtls.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "cbor/write.h"
#include "token/pop.h"
#include "wire/authz_info.h"
#include "wire/cnf.h"
#include "wire/cwt.h"
#include "wire/token_endpoint_keys.h"

enum { SLOTS = 2 };

typedef struct {
    ace_rs_config config;
    ace_rs rs;
    ace_rs_slot slots[SLOTS];
    ace_dtls_key keys[SLOTS];
    ace_revoked revoked[1];
    ace_rs_work work;
    uint8_t post[ACE_MAX_MESSAGE];
} bench;

/* Empty if the token is too large for one. */
static ace_bytes make_post(bench *b, ace_bytes token)
{
    static const uint8_t NONCE[ACE_NONCE_SIZE], ID[1];
    ace_authz_request request = {.valid = true,
                                 .access_token = ace_item_of(ACE_BYTES, token),
                                 .nonce1 = ace_item_of(ACE_BYTES, BYTES_OF(NONCE)),
                                 .client_recipient_id = ace_item_of(ACE_BYTES, BYTES_OF(ID))};
    ace_result made = ace_finish(ace_authz_request_encode(0, request, BUFFER_OF(b->post)));
    return (ace_bytes){b->post, made.status == ACE_OK ? made.size : 0};
}

/* The core has no call that issues a chosen cnonce, so this writes it into the ring. */
static bool assume_fresh(bench *b, int64_t now, ace_bytes cnonce)
{
    if (b->config.cnonce_lifetime == 0 || cnonce.size != ACE_NONCE_SIZE)
        return false;
    for (uint32_t i = 0; i < cnonce.size; i++)
        b->rs.counters.cnonce[0] = b->rs.counters.cnonce[0] << 8 | cnonce.data[i];
    b->rs.counters.cnonce_until[0] = (uint64_t)now + b->config.cnonce_lifetime;
    return true;
}

static token_use use_of(const rs_config *config, ace_claims claims, ace_bytes post)
{
    ace_confirmation cnf = ace_confirmation_decode(claims.cnf.bytes);
    bool only_names = cnf.valid && !cnf.osc.valid && cnf.kid.kind != ACE_ABSENT;
    if (post.size > 0)
        return only_names && ace_authz_request_decode(post).nonce1.kind == ACE_ABSENT
                   ? AS_UPDATE
                   : AS_NEW_CONTEXT;
    bool is_dtls = claims.ace_profile.kind != ACE_ABSENT
                       ? claims.ace_profile.number == ACE_PROFILE_COAP_DTLS
                   : only_names || !cnf.valid ? config->has_dtls
                                              : !cnf.osc.valid;
    return is_dtls ? AS_DTLS : only_names ? AS_UPDATE : AS_NEW_CONTEXT;
}

static ace_status try_dtls(bench *b, const rs_config *config, ace_bytes token, trial *out)
{
    if (!config->has_dtls)
        return ace_rs_judge(&b->rs, out->now, token, &b->work).status;
    if (config->has_state)
        ace_rs_mark_written(&b->rs, INT64_MAX);
    ace_status status = ace_rs_dtls_admit(&b->rs, b->keys, out->now, token, &b->work).status;
    ace_claims claims = ace_claims_decode(out->claims);
    ace_pop_key key = ace_pop_from_cnf(claims.cnf.bytes);
    out->assumed_key = status == ACE_BAD_CNF && key.type != ACE_KEY_NONE && key.key.size == 0;
    if (!out->assumed_key)
        return status;
    return claims.exi.kind != ACE_ABSENT && !config->has_state ? ACE_NOT_STORED : ACE_OK;
}

static ace_status try_oscore(bench *b, const rs_config *config, ace_bytes post, trial *out)
{
    out->assumed_key = out->use == AS_UPDATE;
    ace_verdict verdict = out->use == AS_UPDATE
                              ? ace_rs_judge_update(&b->rs, out->now, post, &b->work)
                              : ace_rs_judge(&b->rs, out->now, post, &b->work);
    return !config->has_state && ace_rs_mark_needed(&b->rs, verdict) ? ACE_NOT_STORED
                                                                     : verdict.status;
}

/* A first verdict opens the token, whose claims say how it is meant to be used. */
static ace_status run_trial(bench *b, const rs_config *config, ace_bytes token, ace_bytes post,
                            trial *out)
{
    ace_bytes carrier = post.size > 0 ? post : make_post(b, token);
    if (carrier.size == 0)
        return ACE_TOO_LARGE;
    ace_opening opening = ace_rs_judge(&b->rs, out->now, carrier, &out->work).opening;
    out->claims =
        opening.status == ACE_OK && opening.claims.size > 0 ? opening.claims : text_bytes(NULL);
    out->trust = opening.outer;
    ace_claims claims = ace_claims_decode(out->claims);
    out->assumed_cnonce = assume_fresh(b, out->now, claims.cnonce.bytes);
    out->use = use_of(config, claims, post);
    out->assumed_post = post.size == 0 && out->use == AS_NEW_CONTEXT;
    return out->use == AS_DTLS ? try_dtls(b, config, token, out)
                               : try_oscore(b, config, carrier, out);
}

void try_token(const rs_config *config, int64_t now, ace_bytes token, ace_bytes post, trial *out)
{
    bench *b = allocate(1, sizeof *b);
    b->config = config->core;
    b->config.max_clients = SLOTS - 1;
    b->config.revoked = b->revoked;
    b->config.revoked_count = config->has_revocation ? COUNT(b->revoked) : 0;
    *out = (trial){.now = now, .claims = text_bytes(NULL)};
    out->status = ace_rs_init(&b->rs, &b->config, 0, b->slots, SLOTS);
    if (out->status == ACE_OK)
        out->status = run_trial(b, config, token, post, out);
    release_secret(b, sizeof *b);
}
