#include "block_client.h"

#include <string.h>

#include "adapters/host/bytes.h"

static block_progress fail(problem *why, const char *cause)
{
    problem_set(why, "block-wise transfer failed: %s", cause);
    return BLOCK_FAILED;
}

static bool is_success(uint32_t code)
{
    return code / 32 == 2;
}

/* A new Request-Tag keeps out the blocks of any earlier attempt (RFC 9175 section 3.5.1). */
static block_progress rewind_transfer(block_client *client)
{
    client->sent = client->received = 0;
    client->tagged = client->sizes.send > 0 && client->request.payload.size > client->sizes.send;
    if (client->tagged)
        fill_random(BUFFER_OF(client->tag));
    return BLOCK_GO_ON;
}

void block_client_start(block_client *client, ace_message request, block_sizes sizes,
                        ace_buffer body)
{
    client->request = request;
    client->sizes = sizes;
    client->body = body;
    client->restarts = 0;
    rewind_transfer(client);
}

bool block_client_is_midway(const block_client *client)
{
    return client->sent > 0 || client->received > 0;
}

block_progress block_client_restart(block_client *client, const char *cause, problem *why)
{
    bool was_carried_out = client->received > 0 && client->request.code != ACE_GET;
    if (was_carried_out || client->restarts == BLOCK_MAX_RESTARTS)
        return fail(why, cause);
    client->restarts++;
    return rewind_transfer(client);
}

/* The current request's Block1, which may be absent, and its payload (section 2.7). */
static block current_part(const block_client *client, ace_bytes *payload)
{
    *payload = client->received > 0 ? (ace_bytes){0} : client->request.payload;
    if (client->received > 0 || !client->tagged)
        return (block){0};
    block part = {.number = client->sent / client->sizes.send, .size = client->sizes.send};
    *payload = block_slice(client->request.payload, &part);
    return part;
}

bool block_client_next(block_client *client, ace_message *request, problem *why)
{
    *request = client->request;
    option_edits edits = {0};
    block part = current_part(client, &request->payload);
    block_edit(&edits, ACE_OPTION_BLOCK1, part);
    if (part.more && part.number == 0)
        edits_set_number(&edits, ACE_OPTION_SIZE1, client->request.payload.size);
    if (client->tagged)
        edits_set(&edits, OPTION_REQUEST_TAG, BYTES_OF(client->tag));
    uint32_t size = client->sizes.fetch;
    if (!part.more && size > 0)
        block_edit(&edits, ACE_OPTION_BLOCK2, (block){client->received / size, false, size});
    if (client->received > 0) /* section 2.6 */
        edits_drop(&edits, ACE_OPTION_OBSERVE);
    return edits_apply(&edits, request, BUFFER_OF(client->options)) ||
           FAIL(why, "the request's options are too long");
}

/* The server may name a smaller size for the blocks to come (section 2.5). */
static block_progress take_receipt(block_client *client, block part, block receipt, problem *why)
{
    if (receipt.size == 0 ||
        (receipt.number != part.number && block_offset(receipt) != client->sent))
        return fail(why, "the server did not acknowledge the block that was sent");
    client->sent += part.size;
    client->sizes.send = block_at_most(receipt, part.size).size;
    return BLOCK_GO_ON;
}

/* Section 2.9.3. */
static bool asks_for_smaller_blocks(const block_client *client, uint32_t code, block hint,
                                    ace_bytes sent)
{
    return code == CODE_TOO_LARGE && hint.size > 0 && hint.size < sent.size &&
           hint.size < client->sizes.send;
}

static bool same_option(ace_message a, ace_message b, uint32_t number)
{
    ace_option in_a = ace_option_find(a.options, number), in_b = ace_option_find(b.options, number);
    return in_a.found == in_b.found && same_bytes(in_a.value, in_b.value);
}

/* Section 2.4. */
static bool is_same_representation(ace_message first, ace_message later)
{
    return first.code == later.code && same_option(first, later, ACE_OPTION_ETAG) &&
           same_option(first, later, ACE_OPTION_CONTENT_FORMAT);
}

static bool note_first_block(block_client *client, ace_message response)
{
    client->first = response;
    client->first.token = client->first.payload = (ace_bytes){0};
    option_edits edits = {0};
    edits_drop(&edits, ACE_OPTION_BLOCK1);
    edits_drop(&edits, ACE_OPTION_BLOCK2);
    return edits_apply(&edits, &client->first, BUFFER_OF(client->first_options));
}

static block_progress take_block(block_client *client, ace_message *response, block part,
                                 problem *why)
{
    ace_bytes payload = response->payload;
    if (block_offset(part) != client->received || !block_describes(part, payload))
        return fail(why, "the server sent a block in the wrong place or of the wrong size");
    if (client->received == 0 && !note_first_block(client, *response))
        return fail(why, "the response's options are too long");
    if (payload.size > client->body.size - client->received) {
        problem_set(why, "the response is larger than %u bytes", client->body.size);
        return BLOCK_FAILED;
    }
    if (payload.size > 0)
        memcpy(client->body.data + client->received, payload.data, payload.size);
    if (part.more) {
        client->received += payload.size;
        client->sizes.fetch = part.size;
        return BLOCK_GO_ON;
    }
    response->options = client->first.options;
    response->payload = (ace_bytes){client->body.data, client->received + payload.size};
    return BLOCK_DONE;
}

/* How servers say that a block is past the end, or no longer kept. */
static bool means_no_such_block(uint32_t code)
{
    return code == CODE_BAD_REQUEST || code == CODE_BAD_OPTION || code == CODE_INCOMPLETE;
}

static block_progress take_later_block(block_client *client, ace_message *response, block part,
                                       problem *why)
{
    if (part.size > 0 && is_same_representation(client->first, *response))
        return take_block(client, response, part, why);
    if (part.size == 0 && !is_success(response->code) && !means_no_such_block(response->code))
        return BLOCK_DONE;
    return block_client_restart(client, "the response changed between its blocks", why);
}

block_progress block_client_take(block_client *client, ace_message *response, problem *why)
{
    block_options blocks = block_read(response->options);
    if (blocks.refusal)
        return fail(why, "the server sent a malformed Block option");
    if (client->received > 0)
        return take_later_block(client, response, blocks.block2, why);
    ace_bytes sent;
    block part = current_part(client, &sent);
    if (asks_for_smaller_blocks(client, response->code, blocks.block1, sent)) {
        client->sizes.send = blocks.block1.size;
        return rewind_transfer(client);
    }
    if (response->code == CODE_INCOMPLETE && client->sent > 0)
        return block_client_restart(client, "the server lost the earlier blocks", why);
    if (part.more && is_success(response->code))
        return take_receipt(client, part, blocks.block1, why);
    if (response->code == CODE_CONTINUE)
        return fail(why, "the server wants more than the whole payload");
    return blocks.block2.size > 0 ? take_block(client, response, blocks.block2, why) : BLOCK_DONE;
}
