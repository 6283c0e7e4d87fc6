#include "as_peers.h"

#include "adapters/host/bytes.h"

static const as_peer PEERS[] = {
    {.name = ""},
    {.name = "ace-java",
     .milliseconds = true,
     .decimal_cti = true,
     .kid_in_key = true,
     .omits_absent_salt = true,
     .has_short_numbers = true},
    {.name = "coapcore", .has_one_form = true, .is_minimal = true},
    {.name = "dcaf", .untagged = true, .has_one_form = true},
};

const as_peer *as_peer_named(ace_bytes name)
{
    for (size_t i = 0; i < COUNT(PEERS); i++)
        if (same_bytes(name, text_bytes(PEERS[i].name)))
            return &PEERS[i];
    return NULL;
}
