#include "as_trl_page.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_AGE_S = 60 };

/* The most that CBOR adds for each hash, each update, and the whole. */
enum { HASH_HEAD = 2, UPDATE_HEADS = 11, BODY_HEADS = 8 };

static void edit_options(trl_page *page, const option_edits *edits)
{
    uint8_t room[sizeof page->options];
    ace_message *response = &page->response;
    if (!edits_apply(edits, response, BUFFER_OF(room))) {
        trl_page_refuse(page, ACE_NO_ROOM);
        return;
    }
    memcpy(page->options, response->options.data, response->options.size);
    response->options.data = page->options;
}

void trl_page_refuse(trl_page *page, ace_status status)
{
    page->status = status;
    page->response = (ace_message){.code = ace_status_code(status)};
}

static void refuse_query(trl_page *page, ace_status status)
{
    option_edits edits = {0};
    trl_page_refuse(page, status);
    page->response.payload =
        (ace_bytes){page->payload, ace_as_write_trl_error(BUFFER_OF(page->payload)).size};
    edits_set_number(&edits, ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_PROBLEM);
    edit_options(page, &edits);
}

/* The ETag comes from the body, so it says nothing of other devices' parts. */
static void cut(trl_page *page, ace_bytes body, block wanted)
{
    uint8_t digest[ACE_TOKEN_HASH_SIZE - 1];
    option_edits edits = {0};
    ace_message *response = &page->response;
    *response = (ace_message){.code = ACE_CONTENT, .payload = body};
    if (!ace_port_sha256(body, digest)) {
        trl_page_refuse(page, ACE_PORT_FAILED);
    } else if (!block_cut(response, wanted, (ace_bytes){digest, ETAG_SIZE}, &edits)) {
        trl_page_refuse(page, ACE_BAD_MESSAGE);
    } else {
        memcpy(page->payload, response->payload.data, response->payload.size);
        response->payload.data = page->payload;
        edits_set_number(&edits, ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_TRL);
        edit_options(page, &edits);
    }
}

static void write_page(trl_page *page, const as_trl *list, bool diff, block wanted)
{
    page->hash_count = list->size / ACE_TOKEN_HASH_SIZE;
    uint32_t size =
        list->size + page->hash_count * HASH_HEAD + list->update_count * UPDATE_HEADS + BODY_HEADS;
    ace_buffer body = {allocate(size, 1), size};
    ace_result written = diff ? ace_as_write_diff_set(list->updates, list->update_count, body)
                              : ace_as_write_full_set((ace_bytes){list->hashes, list->size}, body);
    if (written.status == ACE_OK)
        cut(page, (ace_bytes){body.data, written.size}, wanted);
    else
        trl_page_refuse(page, written.status);
    free(body.data);
}

bool trl_page_read(as_store *store, int64_t device, ace_trl_query query, block wanted,
                   trl_page *page)
{
    *page = (trl_page){0};
    if (query.status != ACE_OK) {
        refuse_query(page, query.status);
        return true;
    }
    as_trl list = {0};
    bool read = as_store_trl_version(store, device, &page->version) &&
                (query.diff ? as_store_trl_updates(store, device, query.limit, &list)
                            : as_store_trl(store, device, &list));
    if (read)
        write_page(page, &list, query.diff, wanted);
    free(list.hashes);
    return read;
}

void trl_page_observe(trl_page *page, uint32_t sequence)
{
    option_edits edits = {0};
    edits_set_number(&edits, ACE_OPTION_OBSERVE, sequence % (1u << 24));
    edits_set_number(&edits, ACE_OPTION_MAX_AGE, MAX_AGE_S);
    edit_options(page, &edits);
}
