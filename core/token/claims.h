/* Checks 3 to 9: what a token's claims must say (RFC 9200 section 5.10.1.1). */
#ifndef ACE_TOKEN_CLAIMS_H
#define ACE_TOKEN_CLAIMS_H

#include <acecore/rs.h>

typedef struct {
    ace_status status;
    ace_rights rights;
    ace_material material;
} ace_checked;

/*@ requires ValidConfig(config) && trust < config->key_count && Readable(plain);
    assigns \nothing;
    ensures ReadableMaterial(\result.material);
    ensures priority:
      ClaimsVerdict(\result.status, config, config->keys + trust, now, plain.data, plain.size);
    ensures rights: \result.status == ACE_OK ==>
      Stated(\result.rights, \result.material, config, plain.data, plain.size);
*/
ace_checked ace_claims_check(const ace_rs_config *config, uint32_t trust, int64_t now,
                             ace_bytes plain);

#endif
