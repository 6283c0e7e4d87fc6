/* Introspection (RFC 9200 section 5.9) and the token revocation list (RFC 9770) at the
 * authorization server, at rule level. The caller authenticates the device and keeps the records. */
#ifndef ACECORE_AS_REVOCATION_H
#define ACECORE_AS_REVOCATION_H

#include "token_hash.h"

typedef struct {
    ace_bytes name; /* a client's ID, or a resource server's audience */
    bool is_client;
} ace_device;

/* What was stored of an ace_issued, under its token's hash. */
typedef struct {
    bool found;
    bool revoked;
    int64_t expires;
    ace_bytes client_id;
    ace_bytes audience;
    ace_bytes claims;
} ace_token_record;

/* With ACE_OK, the payload of the 2.01 response has `size` bytes. A refusal's is ace_error_write's. */
typedef struct {
    ace_status status;
    uint32_t size;
    bool active;
} ace_introspection;

/*@ predicate Pertains(ace_device d, ace_token_record r) = d.is_client != 0 ?
      Same(d.name.data, d.name.size, r.client_id.data, r.client_id.size) :
      Same(d.name.data, d.name.size, r.audience.data, r.audience.size);
*/

/* The token that a request asks about, or nothing. */
/*@ requires Readable(request);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_as_asked_token(ace_bytes request);

/* Only a token's own client and resource server learn anything of it. */
/*@ requires Readable(asker.name) && Readable(request) && Writable(out);
    requires Readable(record.client_id) && Readable(record.audience) && Readable(record.claims);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures private: record.found != 0 && !Pertains{Pre}(asker, record) ==>
      \result.status != ACE_OK && \result.size == 0;
    ensures active:  \result.status == ACE_OK ==>
      (\result.active != 0 <==> record.found != 0 && record.revoked == 0 && now < record.expires);
*/
ace_introspection ace_as_introspect(ace_device asker, ace_token_record record, int64_t now,
                                    ace_bytes request, ace_buffer out);

/* Below, a set is token hashes in a row. Pass only those that pertain to the device that asks. */

/* One change of the list. */
typedef struct {
    ace_bytes removed;
    ace_bytes added;
} ace_trl_update;

/* Writes the response to a full query (section 7). */
/*@ requires Readable(set) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_full_set(ace_bytes set, ace_buffer out) ACE_CHECK_IF_STRICT;

/* Writes the response to a diff query (section 8). The newest update comes first. */
/*@ requires \valid_read(updates + (0 .. count - 1)) && Writable(out);
    requires \forall integer i; 0 <= i < count ==>
      \valid_read(updates[i].removed.data + (0 .. updates[i].removed.size - 1)) &&
      \valid_read(updates[i].added.data + (0 .. updates[i].added.size - 1));
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_diff_set(const ace_trl_update *updates, uint32_t count, ace_buffer out)
    ACE_CHECK_IF_STRICT;

/* Writes the problem details for a `diff` that is no number (section 6.3). */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_trl_error(ace_buffer out) ACE_CHECK_IF_STRICT;

/* The rest is for an AS with the cursor extension (section 9). It numbers each device's updates from
 * 0. MAX_INDEX is INT64_MAX, so the numbers never wrap around.
 *
 * For each query: ace_as_trl_request, ace_as_trl_select, load what that names, and
 * ace_as_write_trl_answer. */

/* In place of a query parameter's number. */
enum { ACE_TRL_ABSENT = -1, ACE_TRL_INVALID = -2 };

/* The parameters of a query (sections 6.3 and 11). */
typedef struct {
    int64_t diff;
    int64_t cursor;
    int64_t period; /* c.pmax: the most seconds that an observer wants between notifications */
} ace_trl_request;

/* The updates whose index is at least `first` and less than `end`. */
typedef struct {
    int64_t first;
    int64_t end;
} ace_trl_span;

enum { ACE_TRL_FULL, ACE_TRL_DIFF, ACE_TRL_REFUSAL };

/* A refusal is a 4.00 with ACE_FORMAT_PROBLEM, and the others are a 2.05 with ACE_FORMAT_TRL. */
typedef struct {
    uint32_t kind;
    ace_trl_span span; /* the updates to send; a full list sums up all so far */
    int64_t cursor;    /* negative for null */
    bool more;
    int32_t error;     /* of a refusal */
    bool names_cursor; /* the same */
} ace_trl_answer;

/* Decides what a query gets. `kept` are the device's updates that the AS still has, at most MAX_N,
 * and `batch` is MAX_DIFF_BATCH. */
/*@ requires 0 <= kept.first <= kept.end && batch > 0;
    assigns \nothing;
    ensures kept:  \result.kind == ACE_TRL_DIFF ==>
      kept.first <= \result.span.first <= \result.span.end <= kept.end &&
      \result.span.end - \result.span.first <= batch;
    ensures no_gap: \result.kind == ACE_TRL_DIFF && request.diff == 0 && request.cursor >= 0 &&
      \result.cursor >= 0 ==>
        \result.span.first == request.cursor + 1 && \result.cursor == \result.span.end - 1;
    ensures more:  \result.kind == ACE_TRL_DIFF && \result.more == 0 ==> \result.span.end == kept.end;
    ensures full:  \result.kind == ACE_TRL_FULL ==> \result.cursor == kept.end - 1;
*/
ace_trl_answer ace_as_trl_select(ace_trl_request request, ace_trl_span kept, uint32_t batch);

/* Writes the payload. `set` is for a full list. `updates` are those of a diff's span, newest first.
 * The cursor comes before the hashes, so that the first block of a long answer has it. */
/*@ requires Readable(set) && \valid_read(updates + (0 .. count - 1)) && Writable(out);
    requires \forall integer i; 0 <= i < count ==>
      \valid_read(updates[i].removed.data + (0 .. updates[i].removed.size - 1)) &&
      \valid_read(updates[i].added.data + (0 .. updates[i].added.size - 1));
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_trl_answer(ace_trl_answer answer, ace_bytes set,
                                   const ace_trl_update *updates, uint32_t count, ace_buffer out)
    ACE_CHECK;

#endif
