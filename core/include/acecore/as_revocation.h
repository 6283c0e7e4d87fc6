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
ace_result ace_as_write_full_set(ace_bytes set, ace_buffer out);

/* Writes the response to a diff query (section 8). The newest update comes first. */
/*@ requires \valid_read(updates + (0 .. count - 1)) && Writable(out);
    requires \forall integer i; 0 <= i < count ==>
      \valid_read(updates[i].removed.data + (0 .. updates[i].removed.size - 1)) &&
      \valid_read(updates[i].added.data + (0 .. updates[i].added.size - 1));
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_diff_set(const ace_trl_update *updates, uint32_t count, ace_buffer out);

/* Writes the problem details for a `diff` that is no number (section 6.3). */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_as_write_trl_error(ace_buffer out);

#endif
