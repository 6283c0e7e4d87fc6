/* Gathers a request's body, to act on it atomically (RFC 7959 section 2.5). */
#include "base/bits.h"
#include "base/bytes.h"
#include "coap/options.h"
#include "msg/peer.h"
#include "msg/shelf.h"

ace_buffer ace_shelf_room(ace_shelf shelf, uint32_t place)
{
    //@ assert 0 <= place * shelf.room && (place + 1) * shelf.room <= shelf.table.count * shelf.room;
    uint32_t start = place * shelf.room;
    return ace_room(shelf.bytes + start, shelf.room);
}

/* RFC 9175 section 3.3. Observe is not repeated for later blocks (RFC 7959 section 2.6). */
/*@ assigns \nothing; */
static bool varies_between_blocks(uint32_t number)
{
    bool is_elective_no_cache_key = number % 32 == 28;
    return is_elective_no_cache_key || number == ACE_OPTION_BLOCK1 || number == ACE_OPTION_BLOCK2 ||
           number == ACE_OPTION_OBSERVE;
}

ace_table_key ace_transfer_key(uint64_t seed, ace_peer sender, ace_message request)
{
    uint64_t digest = ace_mixed(ace_peer_digest(seed, sender), request.code);
    uint32_t end = 0, number = 0;
    /*@ loop invariant end <= request.options.size;
        loop assigns end, number, digest;
        loop variant request.options.size - end;
    */
    for (;;) {
        ace_option option = ace_option_after(request.options, end, number);
        if (!option.found)
            break;
        if (!varies_between_blocks(option.number))
            digest = ace_digest(ace_mixed(digest, option.number), option.value);
        end = option.end;
        number = option.number;
    }
    ace_table_key key = {sender, digest};
    return key;
}

/* Gives the size of the body with this block in it. */
/*@ requires Writable(room) && Readable(payload) && part.offset + payload.size <= room.size;
    assigns room.data[part.offset .. part.offset + payload.size - 1];
    ensures \separated(payload.data + (0 .. payload.size - 1), room.data + (0 .. room.size - 1)) ==>
      \forall integer i; 0 <= i < payload.size ==> room.data[part.offset + i] == \old(payload.data[i]);
*/
static uint64_t add_block(ace_buffer room, uint64_t held, ace_block part, ace_bytes payload)
{
    uint32_t end = part.offset + payload.size;
    if (part.more && end <= held &&
        ace_same(ace_view(room.data + part.offset, payload.size), payload))
        return held;
    ace_copy(payload, room.data + part.offset);
    return end;
}

/*@ requires ValidShelf(uploads) && place < uploads.table.count && Readable(payload);
    requires part.offset + payload.size <= uploads.room;
    assigns uploads.table.places[place].value,
            uploads.bytes[0 .. uploads.table.count * uploads.room - 1];
    ensures Readable(\result) && \result.size == part.offset + payload.size;
    ensures \result.data == uploads.bytes + place * uploads.room;
    ensures Apart(payload, uploads) ==> \forall integer i;
      0 <= i < payload.size ==> \result.data[part.offset + i] == \old(payload.data[i]);
    ensures \let body = \result.data; \forall integer i;
      0 <= i < part.offset ==> body[i] == \old(body[i]);
*/
static ace_bytes store_block(ace_shelf uploads, uint32_t place, ace_block part, ace_bytes payload)
{
    ace_buffer room = ace_shelf_room(uploads, place);
    uploads.table.places[place].value =
        add_block(room, uploads.table.places[place].value, part, payload);
    return ace_view(room.data, part.offset + payload.size);
}

/* The code that refuses a block, or 0. */
/*@ requires ValidShelf(uploads);
    assigns \nothing;
    ensures \result != ACE_CODE_CONTINUE;
    ensures \result == 0 ==> uploads.table.count > 0 && part.offset + size <= uploads.room;
    ensures \result == 0 && part.offset > 0 ==> Remembers(uploads.table, now_ms, key);
    ensures part.offset == 0 && size <= uploads.room && uploads.table.count > 0 &&
      (part.more == 0 || size == part.size) ==> \result == 0;
*/
static uint32_t check_block(ace_shelf uploads, int64_t now_ms, ace_table_key key, ace_block part,
                            uint32_t size)
{
    if (part.more && size != part.size)
        return ACE_CODE_BAD_REQUEST;
    if (uploads.table.count == 0 || (uint64_t)part.offset + size > uploads.room)
        return ACE_CODE_TOO_LARGE;
    bool is_known = part.offset == 0 || ace_table_find(uploads.table, now_ms, key) != ACE_NOWHERE;
    return is_known ? 0 : ACE_CODE_INCOMPLETE;
}

ace_upload ace_upload_take(ace_shelf uploads, int64_t now_ms, ace_table_key key, ace_block part,
                           ace_bytes payload)
{
    ace_upload upload = {
        check_block(uploads, now_ms, key, part, payload.size), ACE_NOWHERE, {0, 0}};
    if (upload.code != 0)
        return upload;
    uint32_t place = ace_table_claim(uploads.table, now_ms, key);
    upload.code = ACE_CODE_INCOMPLETE;
    if (part.offset > uploads.table.places[place].value)
        return upload;
    ace_upload taken = {part.more ? ACE_CODE_CONTINUE : 0, place,
                        store_block(uploads, place, part, payload)};
    return taken;
}
