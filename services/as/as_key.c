#include "as_key.h"

bool provide_as_key(as_store *store, key_pair *pair, problem *why)
{
    return as_store_key_pair(store, pair) &&
           (pair->has_secret ||
            (key_pair_make(ACE_KEY_P256, pair, why) && as_store_set_key_pair(store, pair)));
}
