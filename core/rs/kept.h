/* The room for the tokens' claims. */
#ifndef ACE_RS_KEPT_H
#define ACE_RS_KEPT_H

#include <acecore/rs_claims.h>

#include "wire/cwt.h"

/* Writes a token's claims to the room's last entry, which is no slot's. They may have left the work memory
 * by the time that the token has a slot. */
/*@ requires ValidState(rs) && Readable(claims);
    assigns CLAIMS(rs);
*/
void ace_kept_stage(const ace_rs *rs, ace_bytes claims, uint32_t outer, uint32_t inner);

/* Gives those claims to the token that has just been put in `slot`. */
/*@ requires ValidState(rs);
    assigns rs->slots[0 .. rs->capacity - 1].has_claims, CLAIMS(rs);
*/
void ace_kept_commit(ace_rs *rs, uint32_t slot);

/* The bytes of the slot's claims, or none. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures Readable(\result);
    ensures HasClaims(rs, slot) <==> \result.size > 0 && IsClaims(\result.data, \result.size);
    ensures \result.size > 0 ==> \result.data == &rs->config->claims[slot].bytes[0] &&
      \result.size == rs->config->claims[slot].size;
*/
ace_bytes ace_kept_bytes(const ace_rs *rs, uint32_t slot);

/*@ requires ValidRs(rs) && ACE_MAX_SCOPES <= permission < rs->config->permission_count;
    assigns \nothing;
    ensures \result != 0 <==> HasPermission(rs, slot, permission);
*/
bool ace_kept_gives(const ace_rs *rs, uint32_t slot, uint32_t permission);

/* All of ace_rs_reconfigure but the change of `rs->config`. */
/*@ requires ValidRs(rs) && ValidConfig(config);
    assigns rs->slots[0 .. rs->capacity - 1].state, rs->slots[0 .. rs->capacity - 1].scopes,
            CLAIMS(rs), ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures taken:   \result != 0 <==> \old(MayFollow(rs, config));
    ensures refusal: \result == 0 ==> TableKept{Pre, Post}(rs);
    ensures review:  \result != 0 ==> Reviewed{Pre, Post}(rs, config);
*/
bool ace_rs_review(ace_rs *rs, const ace_rs_config *config);

#endif
