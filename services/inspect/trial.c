#include "trial.h"

#include <acecore/client.h>
#include <acecore/rs_dtls.h>
#include <acecore/token_readers.h>
#include <acecore/wire_keys.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"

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
    ace_result made =
        ace_client_write_post(token, BYTES_OF(NONCE), BYTES_OF(ID), BUFFER_OF(b->post));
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

/* The profile that a bare token names, or else the one that its key suits. */
static bool is_for_dtls(const rs_config *config, ace_claims_summary claims)
{
    if (claims.profile.present)
        return claims.profile.value == ACE_PROFILE_COAP_DTLS;
    return claims.cnf == ACE_CNF_KEY || (claims.cnf != ACE_CNF_MATERIAL && config->has_dtls);
}

static token_use use_of(const rs_config *config, ace_claims_summary claims, ace_bytes post)
{
    if (post.size == 0 && is_for_dtls(config, claims))
        return AS_DTLS;
    return claims.cnf == ACE_CNF_KID && !ace_post_has_nonce(post) ? AS_UPDATE : AS_NEW_CONTEXT;
}

static ace_status try_dtls(bench *b, const rs_config *config, ace_bytes token, trial *out)
{
    if (!config->has_dtls)
        return ace_rs_judge(&b->rs, out->now, token, &b->work).status;
    if (config->has_state)
        ace_rs_mark_written(&b->rs, INT64_MAX);
    ace_status status = ace_rs_dtls_admit(&b->rs, b->keys, out->now, token, &b->work).status;
    ace_claims_summary claims = ace_claims_summarise(out->claims);
    out->assumed_key = status == ACE_BAD_CNF && claims.names_dtls_key;
    if (!out->assumed_key)
        return status;
    return claims.exi.present && !config->has_state ? ACE_NOT_STORED : ACE_OK;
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
    ace_claims_summary claims = ace_claims_summarise(out->claims);
    out->assumed_cnonce = assume_fresh(b, out->now, claims.cnonce);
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
