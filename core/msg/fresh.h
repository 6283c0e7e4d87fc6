/* Numbers that tell one message or transfer from the last. */
#ifndef ACE_MSG_FRESH_H
#define ACE_MSG_FRESH_H

#include <acecore/base.h>

/* A random number. Without randomness it still differs from `last`. */
/*@ assigns \nothing; */
uint32_t ace_fresh_number(uint32_t last);

#endif
