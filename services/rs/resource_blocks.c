#include "resource_blocks.h"

#include "adapters/host/bytes.h"

static ace_message or_refusal(ace_parsed cut)
{
    return cut.status == ACE_OK ? cut.message : (ace_message){.code = ace_status_code(ACE_NO_ROOM)};
}

/* Nothing is kept for the later blocks: each is cut from the value as it is then. */
static ace_message read_block(resource *target, ace_message request, ace_block wanted,
                              ace_buffer options)
{
    uint8_t own[RESOURCE_OPTIONS_SIZE];
    ace_message response = resource_serve(target, request, BUFFER_OF(own));
    if (response.code != ACE_CONTENT)
        wanted.size = 0;
    return or_refusal(ace_block_cut(response, wanted, target->version, (ace_edits){0}, options));
}

ace_message resource_serve_block(ace_transfers transfers, int64_t now_ms, resource *target,
                                 const ace_event *event, uint32_t block_size, ace_buffer options)
{
    ace_message request = event->request;
    ace_blocks blocks = ace_blocks_read(request.options);
    if (!blocks.refusal && request.code == ACE_GET && blocks.block1.size == 0)
        return read_block(target, request, ace_block_at_most(blocks.block2, block_size), options);
    /* Only a GET has a response with later blocks. Asking for one must not write a value. */
    if (!blocks.refusal && blocks.block2.offset > 0)
        return (ace_message){.code = ACE_CODE_BAD_REQUEST};

    uint8_t own[RESOURCE_OPTIONS_SIZE];
    ace_passage passage = ace_transfer_receive(transfers, now_ms, ace_peer_named(event->serial),
                                               request, block_size, false);
    ace_message response = passage.is_answered
                               ? passage.message
                               : resource_serve(target, passage.message, BUFFER_OF(own));
    ace_table_release(transfers.uploads.table, passage.upload);
    return or_refusal(ace_transfer_respond(transfers, now_ms, passage, true, response, options));
}

ace_message resource_first_block(resource *target, uint32_t block_size, ace_buffer options)
{
    return read_block(target, (ace_message){.code = ACE_GET}, (ace_block){.size = block_size},
                      options);
}
