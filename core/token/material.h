/* From a confirmation and two nonces to the keying parameters (RFC 9203 sections 3.2.1, 4.3). */
#ifndef ACE_TOKEN_MATERIAL_H
#define ACE_TOKEN_MATERIAL_H

#include <acecore/base.h>

#ifdef ACE_LOGIC
#include "material.acsl"
#include "salt.acsl"
#endif

typedef struct {
    bool usable;
    ace_material material;
    bool kid_only;
    ace_bytes kid;
} ace_cnf;

/*@ requires Readable(cnf);
    assigns \nothing;
    ensures ReadableMaterial(\result.material);
    ensures usable:   \result.usable != 0 <==> UsableCnf(cnf.data, cnf.size);
    ensures material: \result.usable != 0 ==> MaterialOf(\result.material, cnf.data, cnf.size) &&
      \result.material.id.size <= ACE_MAX_KID;
    ensures kid_only: \result.kid_only != 0 <==> KidOnly(cnf.data, cnf.size);
    ensures kid:      Readable(\result.kid) && (\result.kid_only != 0 ==>
      BytesOf(\result.kid, cnf.data, cnf.size, ACE_CONFIRMATION_KID));
*/
ace_cnf ace_cnf_read(ace_bytes cnf);

/* Everything but the two IDs. The Master Salt is written to `room`. */
/*@ requires ReadableMaterial(material) && Readable(nonce1) && Readable(nonce2);
    requires material.salt.size <= ACE_MAX_NONCE;
    requires nonce1.size <= ACE_MAX_NONCE && nonce2.size <= ACE_MAX_NONCE;
    requires \valid(room + (0 .. ACE_MAX_MASTER_SALT - 1));
    assigns room[0 .. ACE_MAX_MASTER_SALT - 1];
    ensures ReadableKeying(\result) && UsesMaterial(\result, material);
    ensures salt: OutsideSalt(room, material.salt.data, material.salt.size) &&
      OutsideSalt(room, nonce1.data, nonce1.size) && OutsideSalt(room, nonce2.data, nonce2.size) ==>
      Octets(\result.master_salt) == \old(SaltFor(material, omit_absent_salt, Octets(nonce1), Octets(nonce2)));
    ensures \result.master_salt.data == room && \result.master_salt.size <= ACE_MAX_MASTER_SALT;
*/
ace_keying ace_keying_from(ace_material material, bool omit_absent_salt, ace_bytes nonce1,
                           ace_bytes nonce2, uint8_t *room);

#endif
