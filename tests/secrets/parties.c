#include "parties.h"

world *w;

ace_key key_named(const char *name, const char *digits)
{
    ace_key key = {.bytes = unhex(digits)};
    is_key(name, key.bytes);
    return key;
}

void share_context(ace_oscore *device, ace_oscore *as, const char *master_secret)
{
    ace_keying keying = keying_between("c1", "a5");
    keying.master_secret = key_named("Master Secret with the AS", master_secret);
    assert_status(CALL(ace_oscore_derive, device, keying), ACE_OK);
    assert_status(CALL(ace_oscore_derive, as, mirrored(keying)), ACE_OK);
}
