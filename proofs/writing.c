/* Proves acsl/lemmas/writing.acsl from the definitions. */
#include "cbor/item.h"

#ifdef ACE_LOGIC
#include "lemmas/encoding.acsl"
#include "lemmas/joining.acsl"
#include "lemmas/splitting.acsl"
#endif

#ifdef ACE_LOGIC
#include "lemmas/writing.acsl"
#endif
