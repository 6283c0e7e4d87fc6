#include "as_trl_page.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "services/common/merge_options.h"

enum { MAX_AGE_S = 60 };

/* The most that CBOR adds for each hash, each update, and the whole. */
enum { HASH_HEAD = 2, UPDATE_HEADS = 11, BODY_HEADS = 20 };

ace_message trl_page_response(const trl_page *page)
{
    return (ace_message){.code =
                             page->status == ACE_OK ? ACE_CONTENT : ace_status_code(page->status),
                         .options = {page->options, page->options_size},
                         .payload = {page->payload, page->payload_size}};
}

void trl_page_refuse(trl_page *page, ace_status status)
{
    page->status = status;
    page->options_size = page->payload_size = 0;
}

/* Gives the page these options, and `own` among them. */
static void set_options(trl_page *page, ace_bytes options, const numeric_option *own, size_t count)
{
    uint8_t room[sizeof page->options];
    uint32_t size = merge_options(options, own, count, BUFFER_OF(room)).size;
    if (size == ACE_FULL) {
        trl_page_refuse(page, ACE_NO_ROOM);
        return;
    }
    memcpy(page->options, room, size);
    page->options_size = size;
}

static void refuse_query(trl_page *page)
{
    trl_page_refuse(page, ACE_INVALID_REQUEST);
    page->payload_size =
        ace_as_write_trl_answer(page->answer, text_bytes(NULL), NULL, 0, BUFFER_OF(page->payload))
            .size;
    set_options(page, text_bytes(NULL),
                &(numeric_option){ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_PROBLEM}, 1);
}

static void cut(trl_page *page, const snapshot *whole, ace_block wanted)
{
    uint8_t room[ACE_EDITS_GROWTH];
    uint64_t etag;
    memcpy(&etag, whole->etag, sizeof etag);
    ace_message response = {.code = ACE_CONTENT, .payload = {whole->body.data, whole->body.size}};
    response = ace_block_cut(response, wanted, etag, (ace_edits){0}, BUFFER_OF(room)).message;
    if (response.code != ACE_CONTENT) {
        trl_page_refuse(page, ACE_BAD_MESSAGE);
        return;
    }
    page->answer = whole->answer;
    page->hash_count = whole->hash_count;
    page->payload_size = response.payload.size;
    page->is_last = wanted.offset + page->payload_size == whole->body.size;
    memcpy(page->payload, response.payload.data, page->payload_size);
    set_options(page, response.options,
                &(numeric_option){ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_TRL}, 1);
}

/* The ETag comes from the body, so it says nothing of other devices' parts. */
static ace_status write_snapshot(const as_trl *list, snapshot *whole)
{
    whole->hash_count = list->size / ACE_TOKEN_HASH_SIZE;
    uint32_t size =
        list->size + whole->hash_count * HASH_HEAD + list->update_count * UPDATE_HEADS + BODY_HEADS;
    whole->body = (ace_buffer){allocate(size, 1), size};
    ace_result written =
        ace_as_write_trl_answer(whole->answer, (ace_bytes){list->hashes, list->size}, list->updates,
                                list->update_count, whole->body);
    whole->body.size = written.size;
    uint8_t digest[ACE_TOKEN_HASH_SIZE - 1];
    if (!ace_port_sha256((ace_bytes){whole->body.data, written.size}, digest))
        return ACE_PORT_FAILED;
    memcpy(whole->etag, digest, sizeof whole->etag);
    return written.status;
}

static snapshot_key key_of(trl_question question)
{
    return (snapshot_key){question.device, question.request.diff, question.request.cursor};
}

/* Many want only the first block, so a lack of room refuses only a later one. True if `whole` was
 * kept. */
static bool keep_for_later(snapshots *kept, trl_question question, const snapshot *whole,
                           trl_page *page)
{
    int64_t now_ms = monotonic_ms();
    snapshot_key key = key_of(question);
    if (question.is_notification && snapshots_is_in_use(kept, now_ms, key))
        return false;
    if (page->status != ACE_OK || page->is_last) {
        snapshots_drop(kept, key);
        return false;
    }
    bool is_kept = snapshots_keep(kept, now_ms, key, whole);
    if (question.wanted.offset > 0 && !snapshots_use(kept, now_ms, key))
        trl_page_refuse(page, ACE_TOO_MANY);
    return is_kept;
}

static void write_page(snapshots *kept, trl_question question, const as_trl *list, trl_page *page)
{
    snapshot whole = {.answer = page->answer};
    page->status = write_snapshot(list, &whole);
    if (page->status == ACE_OK)
        cut(page, &whole, question.wanted);
    if (!keep_for_later(kept, question, &whole, page))
        free(whole.body.data);
}

static bool read_anew(as_store *store, snapshots *kept, trl_question question, trl_page *page)
{
    ace_trl_span updates;
    if (!as_store_trl_kept(store, question.device, &updates))
        return false;
    page->update_count = updates.end;
    if (updates.end < 0) {
        trl_page_refuse(page, ACE_INVALID_CLIENT);
        return true;
    }
    page->answer = ace_as_trl_select(question.request, updates, AS_MAX_UPDATES);
    if (page->answer.kind == ACE_TRL_REFUSAL) {
        refuse_query(page);
        return true;
    }
    as_trl list = {0};
    bool read = page->answer.kind == ACE_TRL_DIFF
                    ? as_store_trl_updates(store, question.device, page->answer.span, &list)
                    : as_store_trl(store, question.device, &list);
    if (read)
        write_page(kept, question, &list, page);
    free(list.hashes);
    return read;
}

bool trl_page_read(as_store *store, snapshots *kept, trl_question question, trl_page *page)
{
    *page = (trl_page){0};
    const snapshot *whole =
        question.wanted.offset > 0 ? snapshots_use(kept, monotonic_ms(), key_of(question)) : NULL;
    if (!whole)
        return read_anew(store, kept, question, page);
    cut(page, whole, question.wanted);
    if (page->is_last)
        snapshots_drop(kept, key_of(question));
    return true;
}

void trl_page_observe(trl_page *page, uint32_t sequence)
{
    const numeric_option own[] = {{ACE_OPTION_OBSERVE, sequence % (1u << 24)},
                                  {ACE_OPTION_MAX_AGE, MAX_AGE_S}};
    set_options(page, trl_page_response(page).options, own, COUNT(own));
}
