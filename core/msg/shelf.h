/* The bytes that belong to a table's places. */
#ifndef ACE_MSG_SHELF_H
#define ACE_MSG_SHELF_H

#include <acecore/msg_blocks.h>

/*@ requires ValidShelf(shelf) && place < shelf.table.count;
    assigns \nothing;
    ensures Writable(\result) && \result.size == shelf.room;
    ensures \result.data == shelf.bytes + place * shelf.room;
    ensures 0 <= place * shelf.room && place * shelf.room + shelf.room <= shelf.table.count * shelf.room;
*/
ace_buffer ace_shelf_room(ace_shelf shelf, uint32_t place);

#endif
