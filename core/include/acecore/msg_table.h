/* What a server remembers of its peers, in memory that the caller sizes. A lookup reads only a few
 * places, however large the table is. When those are all taken, the host that holds most of them gives
 * way, so a flood pushes out only itself. */
#ifndef ACECORE_MSG_TABLE_H
#define ACECORE_MSG_TABLE_H

#include "msg.h"

/* No place of a table, and no observer. */
#define ACE_NOWHERE UINT32_MAX

/* Where a datagram comes from. The core only compares these numbers. `network` and `host` hold an
 * address of up to 128 bits; a `network` of all ones is reserved. `session` names a DTLS session, and
 * is 0 without one. */
typedef struct {
    uint64_t network, host;
    uint64_t port, session;
} ace_peer;

/* `detail` tells one sender's entries apart. In a table with more places than ways, it also picks the
 * places, so make it a digest. */
typedef struct {
    ace_peer sender;
    uint64_t detail;
} ace_table_key;

/* Start from zero. `value` is the caller's; the rest is private. */
typedef struct {
    ace_table_key key;
    ace_moment expires;
    uint64_t use; /* orders those that expire together; 0 while the place is free */
    uint64_t value;
} ace_place;

typedef struct {
    ace_place *places;
    uint32_t count; /* with 0, nothing is remembered */
    uint32_t ways;  /* how many places one key may take; 0 for all */
    uint32_t share; /* how many of those one sender may hold; 0 for all */
} ace_table;

#ifdef ACE_LOGIC
#include "messaging.acsl"
#endif

/* The sender that stands for an OSCORE context or a DTLS session, wherever its datagrams come from. No
 * address is the same. */
/*@ assigns \nothing;
    ensures \result.network == UINT64_MAX && \result.host == name;
    ensures \result.port == 0 && \result.session == 0;
*/
ace_peer ace_peer_named(uint64_t name);

/* A digest for a key's `detail`. Draw `seed` at random once, so that no peer can choose its places. */
/*@ assigns \nothing; */
uint64_t ace_peer_digest(uint64_t seed, ace_peer peer);

/* The place that holds this key, or ACE_NOWHERE. */
/*@ requires ValidTable(table);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || Holds(table, now_ms, key, \result);
    ensures complete: \result == ACE_NOWHERE <==> !Remembers(table, now_ms, key);
*/
uint32_t ace_table_find(ace_table table, int64_t now_ms, ace_table_key key);

/* Has the table hold this key for the next 247 seconds, and gives its place. The `value` of a key that
 * was not held is 0. Only a table without places gives ACE_NOWHERE. */
/*@ requires ValidTable(table);
    assigns table.places[0 .. table.count - 1];
    ensures table.count == 0 <==> \result == ACE_NOWHERE;
    ensures \result == ACE_NOWHERE || \result < table.count;
    ensures held: table.count > 0 ==> Keeps(table, now_ms, key, \result);
    ensures value: table.count > 0 ==> \let i = \result; \old(Holds(table, now_ms, key, i)) ?
      table.places[i].value == \old(table.places[i].value) : table.places[i].value == 0;
*/
uint32_t ace_table_claim(ace_table table, int64_t now_ms, ace_table_key key);

/* Frees a place. It takes ACE_NOWHERE too. */
/*@ requires ValidTable(table);
    assigns table.places[0 .. table.count - 1].use;
*/
void ace_table_release(ace_table table, uint32_t place);

#endif
