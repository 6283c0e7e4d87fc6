/* A ring of client-nonces (RFC 9200 section 5.3.1). All who ask within a quarter of the lifetime
 * get the same one, so no number of requests pushes out a fresh one. */
#ifndef ACE_RS_CNONCE_H
#define ACE_RS_CNONCE_H

#include <acecore/rs.h>

#include "base/parts.h"

typedef struct {
    uint64_t value;
    int64_t until; /* 0 unless it is fresh */
} ace_cnonce;

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> NeedsCnonce(rs);
*/
bool ace_cnonce_needed(const ace_rs *rs);

/*@ assigns \nothing;
    ensures \result != 0 <==> WithCnonces;
*/
ACE_INLINE bool ace_with_cnonces(void);

/*@ requires ValidState(rs) && Readable(claim);
    assigns \nothing;
    ensures FreshUntil(\result.until, \result.value, rs, now, claim.data, claim.size);
    ensures \result.until >= 0;
*/
ace_cnonce ace_cnonce_find(const ace_rs *rs, int64_t now, ace_bytes claim);

/* The cnonce to hand out. `room` has ACE_NONCE_SIZE bytes. */
/*@ requires ValidState(rs) && \valid(room + (0 .. ACE_NONCE_SIZE - 1));
    assigns rs->counters.cnonce[0 .. ACE_CNONCES - 1],
            rs->counters.cnonce_until[0 .. ACE_CNONCES - 1], room[0 .. ACE_NONCE_SIZE - 1];
    ensures Issues{Pre, Post}(rs, now, \result.value);
*/
ace_cnonce ace_cnonce_issue(ace_rs *rs, int64_t now, uint8_t *room);

#endif
