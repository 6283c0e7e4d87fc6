/* Checks 3 to 9: what a token's claims must say (RFC 9200 section 5.10.1.1). */
#ifndef ACE_RS_CLAIMS_H
#define ACE_RS_CLAIMS_H

#include <acecore/rs.h>

/* What a token is posted for. */
enum { ACE_FOR_NEW_CONTEXT, ACE_FOR_UPDATE, ACE_FOR_DTLS };

/* Fills in the verdict from the claims in its opening, under the key of the outermost layer. If
 * `introspected`, those are the AS's answer about the token. */
/*@ requires ValidRs(rs) && \valid(ruling) && Blank(*ruling) && use <= ACE_FOR_DTLS && Readable(token);
    requires ruling->opening.outer < rs->config->key_count && Readable(ruling->opening.claims);
    assigns ruling->status, ruling->timing, ruling->rights, ruling->material, ruling->cnf,
            ruling->series_id;
    ensures ReadableMaterial(ruling->material) && Readable(ruling->cnf) && Readable(ruling->series_id);
    ensures priority: PlaintextVerdict(ruling->status, rs, now, use, ruling->opening, ruling->timing);
    ensures source: ruling->timing.introspected != 0 ==> introspected != 0;
    ensures own_verdicts: ruling->status != ACE_BAD_PARAMETERS;
    ensures rights: ruling->status == ACE_OK ==> Granted(*ruling, rs, now, use) &&
      BytesOf(ruling->cnf, ruling->opening.claims.data, ruling->opening.claims.size, ACE_CLAIMS_CNF);
*/
void ace_claims_check(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes token,
                      bool introspected, ace_verdict *ruling);

/* Checks 6 and 7 alone, on claims that have passed before under `key`. */
/*@ requires ValidConfig(config) && \valid_read(key) && Readable(plain);
    assigns \nothing;
    ensures \result != 0 <==> IsClaims(plain.data, plain.size) &&
      AudienceFits(config, key, plain.data, plain.size) && ScopeFits(config, plain.data, plain.size);
*/
bool ace_claims_fit(const ace_rs_config *config, const ace_trusted_key *key, ace_bytes plain);

/* The `scopes` of their rights. */
/*@ requires ValidConfig(config) && Readable(plain);
    assigns \nothing;
    ensures IsClaims(plain.data, plain.size) && ScopeFits(config, plain.data, plain.size) ==>
      StatedScope(KindOf(plain.data, plain.size, ACE_CLAIMS_SCOPE) == ACE_TEXT ? 0 : 1, \result, config,
                  plain.data, plain.size);
*/
uint64_t ace_claims_scopes(const ace_rs_config *config, ace_bytes plain);

/* ACE_OK if the introspection response calls its token active (RFC 9200 section 5.9.2). */
/*@ requires \valid_read(config) && Readable(answer);
    assigns \nothing;
    ensures AnswerVerdict(\result, config, answer.data, answer.size);
*/
ace_status ace_claims_active(const ace_rs_config *config, ace_bytes answer);

#endif
