/* Sequence numbers and timers of tokens with exi (RFC 9200 section 5.10.3). */
#ifndef ACE_RS_EXI_H
#define ACE_RS_EXI_H

#include <acecore/rs.h>

/* One more than the sequence number in a cti, or 0. */
/*@ requires Readable(cti) && Readable(audience);
    assigns \nothing;
    ensures \result >= 0 && Counts(\result, decimal, cti.data, cti.size, audience.data, audience.size);
*/
int64_t ace_exi_number(bool decimal, ace_bytes cti, ace_bytes audience);

/* The same with the first of the RS's names that fits. */
/*@ requires Readable(cti) && ValidNames(names, count);
    assigns \nothing;
    ensures \result >= 0 && CountsFirst(\result, decimal, cti.data, cti.size, names, count);
*/
int64_t ace_exi_number_among(bool decimal, ace_bytes cti, const ace_bytes *names, uint32_t count);

/* The time from which the token with this number is refused. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures capped:   Capped(rs, number, \result);
    ensures earliest: \forall int64_t t; Capped(rs, number, t) <==> \result <= t;
*/
int64_t ace_exi_end(const ace_rs *rs, int64_t number);

/*@ requires ValidState(rs) && number >= 0;
    assigns \nothing;
    ensures \result != 0 <==> LeftBehind(rs, number);
*/
bool ace_exi_left_behind(const ace_rs *rs, int64_t number);

#endif
