/* The observers that wait for their turn, and those with a message outstanding. Peers with one digest
 * share a queue of each kind. A link is one more than an entry's number, or 0. */
#ifndef ACE_MSG_QUEUES_H
#define ACE_MSG_QUEUES_H

#include <acecore/msg_observers.h>

enum { ACE_IN_NO_QUEUE, ACE_WAITING, ACE_OUTSTANDING };

/* Takes an entry out of its queue, and puts it at the end of this one. */
/*@ requires ValidObservers(list) && number < list.count && queue <= ACE_OUTSTANDING;
    assigns list.entries[0 .. list.count - 1];
*/
void ace_queue_move(ace_observers list, uint32_t number, uint8_t queue);

/* The first entry in a queue that has this peer and, unless `id` is 0, that ID. */
/*@ requires ValidObservers(list) && ACE_WAITING <= queue <= ACE_OUTSTANDING;
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < list.count;
*/
uint32_t ace_queue_find(ace_observers list, uint32_t queue, ace_peer peer, uint32_t id);

#endif
