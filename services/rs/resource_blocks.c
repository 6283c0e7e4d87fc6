#include "resource_blocks.h"

#include "adapters/host/bytes.h"

enum { UPLOADS = 128, UPLOADS_PER_CONTEXT = 4 };

upload_policy resource_uploads_new(uint32_t block_size)
{
    return (upload_policy){
        transfers_new((transfer_limits){UPLOADS, UPLOADS_PER_CONTEXT, MAX_VALUE}), block_size};
}

static ace_message edited(ace_message response, const option_edits *edits, ace_buffer options)
{
    return edits_apply(edits, &response, options)
               ? response
               : (ace_message){.code = ace_status_code(ACE_NO_ROOM)};
}

static ace_message serve_whole(resource *target, ace_message request, block wanted,
                               option_edits *edits, ace_buffer options)
{
    uint8_t own[RESOURCE_OPTIONS_SIZE];
    ace_message response = resource_serve(target, request, BUFFER_OF(own));
    if (response.code == ACE_CONTENT &&
        !block_cut(&response, wanted, BYTES_OF(target->version), edits))
        return (ace_message){.code = CODE_BAD_REQUEST};
    return edited(response, edits, options);
}

ace_message resource_serve_block(upload_policy uploads, int64_t now_ms, resource *target,
                                 const ace_event *event, ace_buffer options)
{
    ace_message request = event->request;
    block_options blocks = block_read(request.options);
    if (blocks.refusal)
        return (ace_message){.code = blocks.refusal};
    /* Only a GET has a response with later blocks. Asking for one must not write a value. */
    if (blocks.block2.number > 0 && request.code != ACE_GET)
        return (ace_message){.code = CODE_BAD_REQUEST};

    const uint64_t context[] = {event->slot, event->serial};
    option_edits edits = {0};
    upload taken = upload_take(uploads, now_ms, BYTES_OF(context), request, blocks.block1, &edits);
    if (taken.code)
        return edited((ace_message){.code = taken.code}, &edits, options);
    if (taken.source)
        transfer_end(taken.source);
    request.payload = taken.body;
    return serve_whole(target, request, block_at_most(blocks.block2, uploads.block_size), &edits,
                       options);
}

ace_message resource_first_block(resource *target, uint32_t block_size, ace_buffer options)
{
    option_edits edits = {0};
    return serve_whole(target, (ace_message){.code = ACE_GET}, (block){.size = block_size}, &edits,
                       options);
}
