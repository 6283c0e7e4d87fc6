/* Sets of up to 64 things, and digests. Only here does the core's arithmetic drop bits. */
#ifndef ACE_BASE_BITS_H
#define ACE_BASE_BITS_H

#include "base/parts.h"

/*@ requires i < 64;
    assigns \nothing;
    ensures \result != 0 <==> Bit(bits, i);
*/
ACE_SHARED bool ace_has_bit(uint64_t bits, uint32_t i);

/* The same for a set of up to 32, which takes a 32-bit processor less code. */
/*@ requires i < 32;
    assigns \nothing;
    ensures \result != 0 <==> Bit(bits, i);
*/
ACE_INLINE bool ace_has_low_bit(uint32_t bits, uint32_t i);

/*@ requires i < 64;
    assigns \nothing;
    ensures has:  Bit(\result, i);
    ensures kept: \forall integer j; 0 <= j < 64 && j != i ==> (Bit(\result, j) <==> Bit(bits, j));
*/
ACE_SHARED uint64_t ace_with_bit(uint64_t bits, uint32_t i);

/*@ requires by < 64;
    assigns \nothing;
    ensures \forall integer j; by <= j < 64 && Bit(bits, j - by) ==> Bit(\result, j);
*/
uint64_t ace_shifted(uint64_t bits, uint32_t by);

/* Folds a number into a digest, which is no cryptographic one. */
/*@ assigns \nothing; */
ACE_HOT uint64_t ace_mixed(uint64_t digest, uint64_t number);

#endif
