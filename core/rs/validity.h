/* Check 5: when a token is valid. The ghost argument `plain` is the encoding that the claims were
 * decoded from. */
#ifndef ACE_RS_VALIDITY_H
#define ACE_RS_VALIDITY_H

#include <acecore/rs.h>

#include "wire/cwt.h"

/*@ requires ValidRs(rs) && \valid_read(stated) && ReadableClaims(*stated) && HoldsClaims(*stated, plain.data, plain.size);
    requires Readable(token);
    assigns \nothing;
    ensures \result.introspected == introspected && \result.milliseconds == milliseconds;
    ensures TimingOf(\result, rs, now, plain.data, plain.size) && \result.number >= 0;
*/
ace_timing ace_validity_timing(const ace_rs *rs, int64_t now, ace_bytes token, bool introspected,
                               bool milliseconds,
                               const ace_claims *stated) /*@ ghost (ace_bytes plain) */;

/*@ assigns \nothing;
    ensures \result == Seconds(milliseconds, time);
*/
ACE_SHARED int64_t ace_seconds(bool milliseconds, int64_t time);

typedef struct {
    ace_status status;
    int64_t expires;
} ace_validity;

/*@ requires \valid_read(config) && \valid_read(stated) && HoldsClaims(*stated, plain.data, plain.size);
    assigns \nothing;
    ensures \result.status == TimeVerdict(config, now, timing, plain.data, plain.size);
    ensures \result.expires == Expiry(config, now, timing, plain.data, plain.size);
*/
ace_validity ace_validity_check(const ace_rs_config *config, int64_t now, ace_timing timing,
                                const ace_claims *stated) /*@ ghost (ace_bytes plain) */;

#endif
