/* Comparing peers. */
#ifndef ACE_MSG_PEER_H
#define ACE_MSG_PEER_H

#include <acecore/msg_table.h>

#include "base/inline.h"

/*@ assigns \nothing;
    ensures \result != 0 <==> a.network == b.network && a.host == b.host;
*/
ACE_HOT bool ace_same_host(ace_peer a, ace_peer b);

/*@ assigns \nothing;
    ensures \result != 0 <==> SamePeer(a, b);
*/
ACE_HOT bool ace_same_peer(ace_peer a, ace_peer b);

/* Folds bytes into a digest, which is no cryptographic one. */
/*@ requires Readable(bytes);
    assigns \nothing;
*/
uint64_t ace_digest(uint64_t digest, ace_bytes bytes);

#endif
