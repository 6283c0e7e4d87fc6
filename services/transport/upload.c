#include "upload.h"

#include <string.h>

#include "adapters/host/bytes.h"

static bool is_too_large(ace_message request, block part, uint32_t limit)
{
    return (uint64_t)block_offset(part) + request.payload.size > limit ||
           ace_option_uint(request.options, ACE_OPTION_SIZE1) > limit;
}

static bool is_repeat(const transfer *held, block part, ace_bytes payload)
{
    uint32_t offset = block_offset(part);
    return part.more && offset < held->size && payload.size <= held->size - offset &&
           same_bytes((ace_bytes){held->room.data + offset, payload.size}, payload);
}

/* A late duplicate changes nothing. Other bytes in a known place mean that the client has started
 * over, so what followed them is void. */
static void store(transfer *held, block part, ace_bytes payload)
{
    if (is_repeat(held, part, payload))
        return;
    transfer_make_room(held, block_offset(part) + payload.size);
    if (payload.size > 0)
        memcpy(held->room.data + block_offset(part), payload.data, payload.size);
    held->size = block_offset(part) + payload.size;
}

static upload gather(transfers *table, int64_t now_ms, const transfer_key *key, block part,
                     ace_bytes payload)
{
    transfer *held =
        part.number == 0 ? transfers_claim(table, now_ms, key) : transfers_find(table, now_ms, key);
    if (!held || block_offset(part) > held->size)
        return (upload){.code = CODE_INCOMPLETE};
    store(held, part, payload);
    if (part.more)
        return (upload){.code = CODE_CONTINUE};
    return (upload){.body = {held->room.data, held->size}, .source = held};
}

upload upload_take(upload_policy policy, int64_t now_ms, ace_bytes owner, ace_message request,
                   block part, option_edits *edits)
{
    if (part.size == 0)
        return (upload){.body = request.payload};
    transfer_key key;
    if (!block_describes(part, request.payload) || !transfer_key_make(owner, request, &key))
        return (upload){.code = CODE_BAD_REQUEST};
    uint32_t limit = transfers_body_size(policy.table);
    if (is_too_large(request, part, limit)) {
        edits_set_number(edits, ACE_OPTION_SIZE1, limit);
        return (upload){.code = CODE_TOO_LARGE};
    }
    upload taken = gather(policy.table, now_ms, &key, part, request.payload);
    if (part.more && part.size > policy.block_size)
        part.size = policy.block_size;
    if (taken.code != CODE_INCOMPLETE)
        block_edit(edits, ACE_OPTION_BLOCK1, part);
    return taken;
}
