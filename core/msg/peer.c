#include "msg/peer.h"

#include "base/bits.h"

bool ace_same_host(ace_peer a, ace_peer b)
{
    return a.host == b.host && a.network == b.network;
}

bool ace_same_peer(ace_peer a, ace_peer b)
{
    return ace_same_host(a, b) && a.port == b.port && a.session == b.session;
}

ace_peer ace_peer_named(uint64_t name)
{
    ace_peer named = {UINT64_MAX, name, 0, 0};
    return named;
}

uint64_t ace_digest(uint64_t digest, ace_bytes bytes)
{
    /*@ loop invariant i <= bytes.size;
        loop assigns i, digest;
        loop variant bytes.size - i;
    */
    for (uint32_t i = 0; i < bytes.size; i++)
        digest = ace_mixed(digest, bytes.data[i]);
    return ace_mixed(digest, bytes.size);
}

uint64_t ace_peer_digest(uint64_t seed, ace_peer peer)
{
    uint64_t host = ace_mixed(ace_mixed(seed, peer.network), peer.host);
    return ace_mixed(ace_mixed(host, peer.port), peer.session);
}
