/* What the rest of core/rs needs from the table, beside the public functions. */
#ifndef ACE_RS_TABLE_H
#define ACE_RS_TABLE_H

#include <acecore/rs.h>

/* The slot that a new pending context should take, or ACE_NO_SLOT. */
/*@ requires ValidRs(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> \result < rs->capacity && !Working(rs, now, \result);
*/
uint32_t ace_rs_spare_slot(const ace_rs *rs, int64_t now, ace_holder holder);

#endif
