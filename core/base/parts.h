/* Whether a part of acecore/parts.h is built in. It is a function, so that the other files can be
 * proved without knowing its answer. */
#ifndef ACE_BASE_PARTS_H
#define ACE_BASE_PARTS_H

#include <acecore/base.h>

#include "base/inline.h"

/*@ assigns \nothing;
    ensures \result != 0 <==> With(part);
*/
ACE_INLINE bool ace_with(uint32_t part);

#include "base/folded.h"

#endif
