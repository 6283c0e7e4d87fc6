/* What a resource server can do once its configuration has room for `claims`: tell who is calling, take new
 * keys and rules while it runs, and have more than ACE_MAX_SCOPES permissions. It keeps a token's sub, aud,
 * cti and scope there, and never its key. */
#ifndef ACECORE_RS_CLAIMS_H
#define ACECORE_RS_CLAIMS_H

#include "rs.h"

/* Who holds a token. The bytes are the AS's own, and last until the next token is stored. A claim that the
 * token lacks is empty. */
typedef struct {
    ace_status status; /* ACE_NO_TOKEN unless the slot is live */
    bool has_claims;   /* without them, the next three are empty */
    ace_bytes sub;
    ace_bytes cti;
    ace_bytes scope; /* text or, with `aif`, AIF's CBOR */
    bool aif;
    uint64_t scopes; /* as in ace_rights */
    int64_t expires; /* on the server's clock; INT64_MAX if the token has no end */
} ace_caller;

#ifdef ACE_LOGIC
#include "reconfiguration.acsl"
#endif

/* Says whose token is in `slot`, which is that of the event being served. Without room for claims it still
 * gives the scopes and the end. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures Readable(\result.sub) && Readable(\result.cti) && Readable(\result.scope);
    ensures live:   Live(rs, now, slot) ? \result.status == ACE_OK : \result.status == ACE_NO_TOKEN;
    ensures rights: \result.status == ACE_OK ==> \result.expires == rs->slots[slot].expires &&
      \result.scopes == Unsigned(rs->slots[slot].scopes);
    ensures kept:   \result.has_claims != 0 <==> Live(rs, now, slot) && HasClaims(rs, slot);
    ensures claims: \result.has_claims != 0 ==> \let kept = rs->config->claims + slot;
      Gave(\result.sub, kept, ACE_CLAIMS_SUB) && Gave(\result.cti, kept, ACE_CLAIMS_CTI) &&
      Gave(\result.scope, kept, ACE_CLAIMS_SCOPE);
*/
ace_caller ace_rs_caller(const ace_rs *rs, int64_t now, uint32_t slot) ACE_CHECK;

/* Moves to another configuration, which must outlive `rs`; the old one may go once this has returned. Start
 * from a copy of the old one, and change its keys, audiences, scopes, rules or permissions. A token stays, with
 * its context, if its keys are still trusted, unchanged, and its audience and scope still pass. Other settings
 * count for tokens from now on. Call it between datagrams, and then ace_rs_sweep or ace_rs_dtls_wipe.
 *
 * ACE_BAD_SETUP changes nothing. It means that ace_rs_init would refuse `config`, that it is the one in use,
 * that there is no room for claims, or that it differs in that room, the one for revoked tokens, `clockless`,
 * `blockwise`, `workflow` or whether it introspects. */
/*@ requires ValidRs(rs) && ValidConfig(config);
    assigns rs->config, rs->slots[0 .. rs->capacity - 1].state, rs->slots[0 .. rs->capacity - 1].scopes,
            CLAIMS(rs), ORDER(rs);
    ensures table:   ValidTable(rs);
    ensures taken:   \result == ACE_OK <==> \old(MayFollow(rs, config));
    ensures config:  rs->config == (\result == ACE_OK ? config : \old(rs->config));
    ensures refusal: \result != ACE_OK ==> TableKept{Pre, Post}(rs);
    ensures review:  \result == ACE_OK ==> Reviewed{Pre, Post}(rs, config);
*/
ace_status ace_rs_reconfigure(ace_rs *rs, const ace_rs_config *config) ACE_CHECK;

/* Keeps the claims of the token that ace_rs_store or ace_rs_update has just put in `slot`. Call it before the
 * work memory is wiped. Only the OSCORE profile's rule level needs this call; all else makes it itself. */
/*@ requires ValidState(rs) && (verdict.status == ACE_OK ==> Readable(verdict.opening.claims));
    assigns rs->slots[0 .. rs->capacity - 1].has_claims, CLAIMS(rs);
*/
void ace_rs_keep_claims(ace_rs *rs, uint32_t slot, ace_verdict verdict);

#endif
