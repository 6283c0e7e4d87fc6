/* Short cuts that cost flash. None changes what a function returns. */
#ifndef ACE_BASE_SPEED_H
#define ACE_BASE_SPEED_H

#include <acecore/base.h>

#include "base/inline.h"

/* A pass over the table can test this many slots in one go, with ACE_UNROLL before the loop. */
#define ACE_BLOCK 16u

#if defined(__GNUC__) && __GNUC__ >= 8 && defined(__OPTIMIZE__)
#define ACE_UNROLL _Pragma("GCC unroll 16")
#else
#define ACE_UNROLL
#endif

/* False if the compiler optimises for size. The contract does not say, so each caller is proved
 * both with its short cut and without. */
/*@ assigns \nothing; */
ACE_INLINE bool ace_for_speed(void);

/* Whether a whole block starts at `at`, and may be tested in one go. */
/*@ requires at <= count;
    assigns \nothing;
    ensures \result != 0 ==> at + ACE_BLOCK <= count;
*/
ACE_INLINE bool ace_starts_block(uint32_t at, uint32_t count);

#endif
