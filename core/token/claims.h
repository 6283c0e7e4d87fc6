/* Checks 3 to 9: what a token's claims must say (RFC 9200 section 5.10.1.1). */
#ifndef ACE_TOKEN_CLAIMS_H
#define ACE_TOKEN_CLAIMS_H

#include <acecore/rs.h>

/* What a token is posted for. */
enum { ACE_FOR_NEW_CONTEXT, ACE_FOR_UPDATE, ACE_FOR_DTLS };

typedef struct {
    ace_status status;
    ace_timing timing;
    ace_rights rights;
    ace_bytes cnf;
    ace_material material;
    ace_bytes series_id;
} ace_checked;

/* `trust` is the key of the token's outermost layer. `plain` holds its claims or, if `introspected`,
 * the AS's answer about it. */
/*@ requires ValidRs(rs) && trust < rs->config->key_count && Readable(plain);
    requires use <= ACE_FOR_DTLS && Readable(token);
    assigns \nothing;
    ensures ReadableMaterial(\result.material) && Readable(\result.cnf) && Readable(\result.series_id);
    ensures timing: IsClaims(plain.data, plain.size) ==>
      TimingOf(\result.timing, rs, now, plain.data, plain.size);
    ensures priority: ClaimsVerdict(\result.status, rs->config, rs->config->keys + trust, now, use,
                                    \result.timing, plain.data, plain.size);
    ensures cnf: \result.status == ACE_OK ==> BytesOf(\result.cnf, plain.data, plain.size, ACE_CLAIMS_CNF);
    ensures source: \result.timing.introspected != 0 ==> introspected != 0;
    ensures own_verdicts: \result.status != ACE_BAD_PARAMETERS;
    ensures rights: \result.status == ACE_OK ==>
      StatedRights(\result.rights, rs->config, now, \result.timing, plain.data, plain.size);
    ensures key: \result.status == ACE_OK ==>
      StatedKey(\result.rights.holder, \result.material, rs->config->keys[trust].authority, use,
                CONTENT(plain.data, plain.size, ACE_CLAIMS_CNF));
*/
ace_checked ace_claims_check(const ace_rs *rs, uint32_t trust, int64_t now, uint32_t use,
                             ace_bytes token, bool introspected, ace_bytes plain);

/* ACE_OK if the introspection response calls its token active (RFC 9200 section 5.9.2). */
/*@ requires \valid_read(config) && Readable(answer);
    assigns \nothing;
    ensures AnswerVerdict(\result, config, answer.data, answer.size);
*/
ace_status ace_claims_active(const ace_rs_config *config, ace_bytes answer);

#endif
